import { InputError, RunError } from "../numerics/support/errors.ts";

/** A stopped run has a code of its own, so that a batch script can tell that `resume` is all it needs. */
export const EXIT_CODES = { finished: 0, failed: 1, badInput: 2, stopped: 3 } as const;

/** Prints an error and returns its exit code. Only a fault of the program itself gets a stack trace. */
export function reportError(error: unknown): number {
  if (error instanceof InputError || error instanceof RunError) console.error(`Error: ${error.message}`);
  else console.error(error);
  return error instanceof InputError ? EXIT_CODES.badInput : EXIT_CODES.failed;
}
