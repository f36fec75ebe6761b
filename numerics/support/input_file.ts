import { InputError, messageOf } from "./errors.ts";

/** The bytes of a file that the user named. `kind` says what it is for, as in "mesh file". */
export async function readInputFile(path: string, kind: string): Promise<Uint8Array> {
  try {
    return await Deno.readFile(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) {
      throw new InputError(`The ${kind} ${path} does not exist. Check the path.`);
    }
    throw new InputError(`The ${kind} ${path} cannot be read: ${messageOf(error)}`);
  }
}
