import { dirname, fileURLToPath } from "../numerics/support/paths.ts";

/** The checkout, or the npm package's folder of compiled modules. */
export const HOME: string = dirname(dirname(fileURLToPath(import.meta.url)));

/** Where the user typed `deno task`, which moves to the checkout. Undefined if the program was started otherwise. */
export const TASK_FOLDER: string | undefined = Deno.cwd() === HOME ? Deno.env.get("INIT_CWD") : undefined;

/** What this user types before a command, so that a suggestion can be pasted. */
export const PROGRAM: string = TASK_FOLDER ? "deno task" : "alfven";
