import { join, resolve } from "node:path";
import { InputError, messageOf, RunError } from "../../numerics/support/errors.ts";
import { execute, inTemporaryFolder, timed } from "../timing.ts";

/** A user's Athena++, built for the Orszag-Tang problem. */
export interface Athena {
  readonly binary: string;
  /** The text of its input file. */
  readonly input: string;
}

/** One whole process of Athena++. */
export interface AthenaRun {
  readonly seconds: number;
  /** Along a side. */
  readonly cells: number;
  readonly cellSteps: number;
}

/** The cells along a side of the run whose time is called A. */
export const CELLS_OF_A = 200;

export const ATHENA_NOT_RUN = "Athena++ was not run: that takes `--athena BINARY --athena-input FILE`.";

/** Checks the two files before anything is timed. */
export function findAthena(binary: string, inputFile: string): Athena {
  let input: string, program: Deno.FileInfo;
  try {
    [program, input] = [Deno.statSync(binary), Deno.readTextFileSync(inputFile)];
  } catch (error) {
    throw new InputError(`Check --athena and --athena-input: ${messageOf(error)}`);
  }
  if (!program.isFile || ((program.mode ?? 0o111) & 0o111) === 0) {
    throw new InputError(`${binary} is not a program. Give --athena the executable of Athena++.`);
  }
  if (!/^\s*<mesh>/m.test(input) || !/^\s*<time>/m.test(input)) {
    throw new InputError(`${inputFile} lacks a <mesh> or <time> block. Give Athena++'s athinput.orszag-tang.`);
  }
  return { binary: resolve(binary), input };
}

/** An input without outputs, and without a block size, which makes the whole mesh one block whatever its size. */
export function bareInput(input: string): string {
  return input.split(/^(?=[ \t]*<)/m).filter((block) => !/^\s*<(output\d*|meshblock)>/.test(block)).join("");
}

/** Runs Orszag-Tang to t = 0.5 on `cells` by `cells`, if there is an Athena++. */
export async function runAthena(athena: Athena | undefined, cells: number): Promise<AthenaRun | undefined> {
  return athena && await inTemporaryFolder(async (cwd) => {
    await Deno.writeTextFile(join(cwd, "input"), bareInput(athena.input));
    const args = ["-i", "input", `mesh/nx1=${cells}`, `mesh/nx2=${cells}`, "time/tlim=0.5"];
    const { seconds, stdout } = await timed("Athena++", () => execute(athena.binary, args, { cwd }));
    // It exits with 0 after a fatal error too.
    const count = stdout.match(/^zone-cycles = (\d+)/m);
    if (!count || !stdout.includes("Terminating on time limit")) {
      throw new RunError(`Athena++ did not reach t = 0.5. It printed:\n${stdout.slice(-2000)}`);
    }
    return { seconds, cells, cellSteps: Number(count[1]) };
  });
}
