// Starts the solver, and passes signals on to it. Node.js calls `superviseFromNode`. Deno runs this file as a worker.

/**
 * @typedef {object} Solver
 * @property {string} deno The program.
 * @property {string[]} args
 * @property {Record<string, string>} env What it gets besides this process's variables.
 * @property {boolean} isWindows
 */

/** How long a solver that has been told twice to stop may take over it. */
const PATIENCE_MILLISECONDS = 2000;

/**
 * @param {(signal: string, listener: () => void) => void} listen
 * @param {{ kill(signal: string): void }} solver
 * @param {boolean} isWindows
 */
function passSignals(listen, solver, isWindows) {
  // On Windows the console sends Ctrl-C to the solver too, and passing it on would kill the solver outright.
  if (isWindows) return listen("SIGINT", () => {});
  // The solver takes the two alike, but SIGUSR1 would open its debugger.
  listen("SIGUSR1", () => solver.kill("SIGUSR2"));
  for (const signal of ["SIGUSR2", "SIGXCPU", "SIGHUP"]) listen(signal, () => solver.kill(signal));
  let firstAt;
  for (const signal of ["SIGINT", "SIGTERM"]) {
    listen(signal, () => {
      solver.kill(signal);
      // A solver that is stuck in a user's code cannot hear.
      if (Date.now() - (firstAt ??= Date.now()) > 1000) setTimeout(() => solver.kill("SIGKILL"), PATIENCE_MILLISECONDS);
    });
  }
}

/** @type {(error: Error) => void} */
function reportNoDeno({ message }) {
  console.error(`Error: Deno cannot be started (${message}). Install it, and put it on the PATH.`);
}

/**
 * Gives the solver's exit code.
 * @type {(solver: Solver) => Promise<number>}
 */
export async function superviseFromNode({ deno, args, env, isWindows }) {
  const [{ spawn }, { constants }, { default: process }] = await Promise.all([
    import("node:child_process"),
    import("node:os"),
    import("node:process"),
  ]);
  // MPICH's mpirun talks to its rank on a descriptor that must keep its number.
  const kept = [0, 1, 2, Number(process.env.PMI_FD ?? 0)];
  const stdio = Array.from({ length: Math.max(...kept) + 1 }, (_, fd) => kept.includes(fd) ? fd : "ignore");
  const solver = spawn(deno, args, { stdio, env: { ...process.env, ...env } });
  passSignals((signal, listener) => process.on(signal, listener), solver, isWindows);
  return await new Promise((resolve) =>
    solver.on("exit", (code, signal) => resolve(code ?? 128 + constants.signals[signal]))
      .on("error", (error) => resolve((reportNoDeno(error), 1)))
  );
}

/**
 * Prepares the same for Deno, which opens its debugger on SIGUSR1 whenever its main thread is idle. So that thread blocks,
 * and a worker listens.
 * @type {(isBrief: boolean) => typeof superviseFromNode}
 */
export function superviseFromDeno(isBrief) {
  // Printing the help is over before anyone could send a signal.
  if (isBrief) return async ({ deno, args, env }) => (await new Deno.Command(deno, { args, env }).spawn().status).code;
  const worker = new Worker(import.meta.url, { type: "module" }),
    status = new Int32Array(new SharedArrayBuffer(4)).fill(-1);
  return (solver) => {
    worker.postMessage({ ...solver, status });
    Atomics.wait(status, 0, -1);
    return Promise.resolve(status[0]);
  };
}

if (globalThis.WorkerGlobalScope) {
  self.onmessage = async ({ data: { deno, args, env, isWindows, status } }) => {
    let code = 1;
    try {
      const solver = new Deno.Command(deno, { args, env }).spawn();
      passSignals(Deno.addSignalListener, solver, isWindows);
      ({ code } = await solver.status);
    } catch (error) {
      reportNoDeno(error);
    }
    Atomics.store(status, 0, code);
    Atomics.notify(status, 0);
  };
  // A signal that comes as the solver ends has nobody to go to.
  self.onerror = () => true;
}
