import { resolve } from "../numerics/support/paths.ts";

/** A number to three figures, in the shortest readable form; a dash for none. */
export function figure(value: number | undefined): string {
  if (value === undefined) return "-";
  const size = Math.abs(value);
  return size === 0 || size >= 0.1 && size < 1e4 ? String(Number(value.toPrecision(3))) : value.toExponential(2);
}

/** A span of time for people. */
export function duration(seconds: number): string {
  if (seconds < 100) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  if (seconds < 6000) return `${Math.round(seconds / 60)} min`;
  const days = seconds / 86400;
  return days < 4 ? `${(seconds / 3600).toFixed(1)} h` : days < 365 ? `${Math.round(days)} days` : "over a year";
}

/** "1 thread", "40,000 nodes". */
export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : "s"}`;
}

/** Text as one word of a shell command. */
export function shellWord(text: string): string {
  return /^[\p{L}\p{N}_./\\:=+-]+$/u.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** A path from the working directory, if it lies below it. */
export function shortPath(path: string): string {
  const here = Deno.cwd(), whole = resolve(path), below = whole.slice(here.length).replace(/^[/\\]/, "");
  return resolve(here, below) === whole ? below || "." : path;
}
