import { RunError } from "../numerics/support/errors.ts";

/** The middle value, or the mean of the two in the middle. */
export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Runs every job once a round, so that a drift in the machine's speed reaches all alike. Returns each job's results. */
export async function interleaved<Jobs extends Record<string, () => Promise<unknown>>>(
  rounds: number,
  jobs: Jobs,
): Promise<{ [Name in keyof Jobs]: NonNullable<Awaited<ReturnType<Jobs[Name]>>>[] }> {
  const results = Object.fromEntries(Object.keys(jobs).map((name) => [name, [] as unknown[]]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, job] of Object.entries(jobs)) {
      // The job of a peer that is not there gives nothing.
      const result = await job();
      if (result !== undefined) results[name].push(result);
    }
  }
  return results as never;
}

/** The median wall-clock time of some processes. */
export function medianSeconds(runs: readonly { readonly seconds: number }[]): number {
  return median(runs.map(({ seconds }) => seconds));
}

/** How a process ended. */
export interface Exit {
  readonly code: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a program to its end. */
export async function execute(program: string, args: string[], options: Deno.CommandOptions = {}): Promise<Exit> {
  const { code, stdout, stderr } = await new Deno.Command(program, { args, stdin: "null", ...options }).output();
  return { code, stdout: new TextDecoder().decode(stdout), stderr: new TextDecoder().decode(stderr) };
}

/** Times a process from start to exit, and throws with the end of its output if it fails. */
export async function timed(name: string, start: () => Promise<Exit>): Promise<{ seconds: number; stdout: string }> {
  const before = performance.now();
  const { code, stdout, stderr } = await start();
  if (code !== 0) throw new RunError(`${name} ended with code ${code}.\n${(stdout + stderr).slice(-2000)}`);
  return { seconds: (performance.now() - before) / 1000, stdout };
}

/** Lends `use` a new folder. */
export async function inTemporaryFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = await Deno.makeTempDir({ prefix: "alfven-bench-" });
  try {
    return await use(folder);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
