import { join } from "node:path";

const ROOT = join(import.meta.dirname!, "../..");

/** The arguments of `deno` that start the command line, from any folder. */
export const ALFVEN: readonly string[] = ["run", "-A", "--config", join(ROOT, "deno.json"), join(ROOT, "main.ts")];

/** The file that every route starts the command line through. */
export const LAUNCHER: string = join(ROOT, "bin/alfven.js");
/** The command that starts a task, from any folder. */
export const TASK: readonly string[] = [Deno.execPath(), "task", "--quiet", "--config", join(ROOT, "deno.json")];

/** How a command ended. */
export interface Ending {
  readonly code: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** Starts a program as a user in `cwd` would. */
export function start(program: string, args: readonly string[], cwd: string, env = {}): Deno.ChildProcess {
  const options = { cwd, env: { NO_COLOR: "1", ...env }, stdin: "null", stdout: "piped", stderr: "piped" } as const;
  return new Deno.Command(program, { args: [...args], ...options }).spawn();
}

export async function endingOf(child: Deno.ChildProcess): Promise<Ending> {
  const { code, stdout, stderr } = await child.output(), decoder = new TextDecoder();
  return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}

/** Runs the command line to its end. */
export function alfven(args: readonly string[], cwd: string, env: Record<string, string> = {}): Promise<Ending> {
  return endingOf(start(Deno.execPath(), [...ALFVEN, ...args], cwd, env));
}

/** Starts a command, and once its run has begun, sends it signals a little over a second apart. */
export async function signalled(
  command: readonly string[],
  cwd: string,
  signals: readonly Deno.Signal[],
  between = () => Promise.resolve(),
): Promise<Ending> {
  // In a user's shell no task has left its starting folder, and a hang-up is not ignored.
  const child = start("env", ["-u", "INIT_CWD", "--default-signal=HUP", ...command], cwd);
  const stderr = new Response(child.stderr).text();
  let stdout = "", waiting = signals;
  for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
    if (!/^ +integrator /m.test(stdout += text)) continue;
    for (const [k, signal] of waiting.entries()) {
      if (k > 0) await new Promise((resolve) => setTimeout(resolve, 1300)).then(between);
      child.kill(signal);
    }
    waiting = [];
  }
  return { code: (await child.status).code, stdout, stderr: await stderr };
}
