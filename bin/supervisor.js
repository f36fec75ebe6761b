// Starts the solver, and passes signals on to it. Node.js calls `superviseFromNode`. Deno runs this file as a worker.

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
 * @type {(deno: string, args: string[], isWindows: boolean) => Promise<number>}
 */
export async function superviseFromNode(deno, args, isWindows) {
  const [{ spawn }, { constants }, { default: process }] = await Promise.all([
    import("node:child_process"),
    import("node:os"),
    import("node:process"),
  ]);
  // MPICH's mpirun talks to its rank on a descriptor that must keep its number.
  const kept = [0, 1, 2, Number(process.env.PMI_FD ?? 0)];
  const stdio = Array.from({ length: Math.max(...kept) + 1 }, (_, fd) => kept.includes(fd) ? fd : "ignore");
  const solver = spawn(deno, args, { stdio });
  passSignals((signal, listener) => process.on(signal, listener), solver, isWindows);
  return await new Promise((resolve) =>
    solver.on("exit", (code, signal) => resolve(code ?? 128 + constants.signals[signal]))
      .on("error", (error) => resolve((reportNoDeno(error), 1)))
  );
}

/**
 * Prepares the same for Deno, which opens its debugger on SIGUSR1 whenever its main thread is idle. So that thread blocks,
 * and a worker listens.
 * @type {() => typeof superviseFromNode}
 */
export function superviseFromDeno() {
  const worker = new Worker(import.meta.url, { type: "module" }),
    status = new Int32Array(new SharedArrayBuffer(4)).fill(-1);
  return (deno, args, isWindows) => {
    worker.postMessage({ deno, args, isWindows, status });
    Atomics.wait(status, 0, -1);
    return Promise.resolve(status[0]);
  };
}

if (globalThis.WorkerGlobalScope) {
  self.onmessage = async ({ data: { deno, args, isWindows, status } }) => {
    let code = 1;
    try {
      const solver = new Deno.Command(deno, { args }).spawn();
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
