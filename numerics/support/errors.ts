import { editDistance } from "./edit_distance.ts";

/** Something the user gave is wrong. The message names the cause and the cure; the command line exits with 2. */
export class InputError extends Error {
  /** The class name, which survives a trip between threads. */
  override name = "InputError";
}

/** A run could not go on. The command line exits with 1. */
export class RunError extends Error {
  /** The class name, which survives a trip between threads. */
  override name = "RunError";
}

/** The method failed. All ranks find this out together, so they can still write the last good state. */
export class StepFailure extends RunError {}

const complete = new WeakSet<Error>();

/** Marks an error whose message already says where it arose, so that the callers it passes through add nothing. */
export function explained(error: Error): Error {
  complete.add(error);
  return error;
}

/** Whether an error has that mark. */
export function isExplained(error: unknown): error is Error {
  return complete.has(error as Error);
}

/** The error for a name that is not among `known`, with the nearest match. */
export function unknownName(kind: string, name: string, known: readonly string[]): InputError {
  if (known.length === 0) return new InputError(`Unknown ${kind} "${name}": there are none to choose from.`);
  const distances = known.map((candidate) => editDistance(name.toLowerCase(), candidate.toLowerCase()));
  const least = Math.min(...distances), isClose = least <= Math.max(2, 0.6 * name.length);
  const hint = isClose ? ` Did you mean "${known[distances.indexOf(least)]}"?` : "";
  return new InputError(`Unknown ${kind} "${name}".${hint} Choose from: ${known.join(", ")}.`);
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The message of what a user's code threw, with the one line of the stack that its author needs. */
export function messageAndOrigin(error: unknown): string {
  // A syntax error has its place in the message, laid out as if it were a stack.
  const message = messageOf(error).replace(/\s+at file:\/\/\S+$/, "");
  if (!(error instanceof Error) || error instanceof InputError || error instanceof RunError) return message;
  const origin = `${error.message}\n${error.stack}`.match(/at (?:.* \()?file:\/\/(\S+:\d+:\d+)/);
  return origin ? `${message} (${decodeURI(origin[1])})` : message;
}

/** A point as it appears in messages: "(x, y) = (0.5, 0.25)". */
export function describePlace(coordinates: ArrayLike<number>): string {
  const values = Array.from(coordinates, (value) => Number(value.toPrecision(6)));
  if (values.length === 1) return `x = ${values[0]}`;
  return `(${["x", "y", "z"].slice(0, values.length).join(", ")}) = (${values.join(", ")})`;
}
