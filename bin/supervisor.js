// Starts the solver, and passes signals on to it. Deno also runs this file as a worker.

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
 * @param {Float64Array} firstDemandAt When a signal first told the solver to stop, or zero. Threads may share it.
 */
function passSignals(listen, solver, isWindows, firstDemandAt = new Float64Array(1)) {
  // On Windows the console sends Ctrl-C to the solver too, and passing it on would kill the solver outright.
  if (isWindows) return listen("SIGINT", () => {});
  // The solver takes the two alike, but SIGUSR1 would open its debugger.
  listen("SIGUSR1", () => solver.kill("SIGUSR2"));
  for (const signal of ["SIGUSR2", "SIGXCPU", "SIGHUP"]) listen(signal, () => solver.kill(signal));
  for (const signal of ["SIGINT", "SIGTERM"]) {
    listen(signal, () => {
      solver.kill(signal);
      // A solver that is stuck in a user's code cannot hear.
      if (Date.now() - (firstDemandAt[0] ||= Date.now()) > 1000) {
        setTimeout(() => solver.kill("SIGKILL"), PATIENCE_MILLISECONDS);
      }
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

/** Deno leaves SIGUSR1 alone for its first half second. A command that ends well within that needs no worker. */
const BRIEF_MILLISECONDS = 300;

/**
 * Unlike setTimeout, this needs none of Deno's layer for Node.
 * @type {(milliseconds: number) => Promise<unknown>}
 */
const delay = (milliseconds) =>
  new Promise((resolve) => AbortSignal.timeout(Math.max(0, Math.round(milliseconds))).onabort = resolve);

/** @type {(pid: number) => { kill(signal: string): void }} */
const signalsTo = (pid) => ({
  kill(signal) {
    try {
      Deno.kill(pid, signal);
    } catch {
      // A signal that comes as the solver ends has nobody to go to.
    }
  },
});

/**
 * The C library's call that blocks until a child ends, unless it is out of reach.
 * @returns {((pid: number, status: Int32Array, options: number) => number) | undefined}
 */
function blockingWait() {
  // A command that an earlier release installed lacks the permission.
  if (Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return undefined;
  try {
    const library = Deno.build.os === "darwin" ? "libSystem.B.dylib" : "libc.so.6";
    return Deno.dlopen(library, { waitpid: { parameters: ["i32", "buffer", "i32"], result: "i32" } }).symbols.waitpid;
  } catch {
    return undefined; // As on Windows, which has no such signal.
  }
}

/**
 * The same in Deno, which opens its debugger on SIGUSR1 whenever its main thread is idle. So if the solver lasts, that
 * thread blocks, and a worker listens.
 * @type {typeof superviseFromNode}
 */
export async function superviseFromDeno({ deno, args, env, isWindows }) {
  let solver;
  try {
    solver = new Deno.Command(deno, { args, env }).spawn();
  } catch (error) {
    return reportNoDeno(error), 1;
  }
  const { pid } = solver, firstDemandAt = new Float64Array(new SharedArrayBuffer(8));
  passSignals(Deno.addSignalListener, signalsTo(pid), isWindows, firstDemandAt);
  const ending = solver.status.then(({ code }) => code);
  const outlives = (event) => Promise.race([ending.then(() => false), event.then(() => true)]);
  const waitpid = await outlives(delay(BRIEF_MILLISECONDS - performance.now())) && blockingWait();
  if (!waitpid) return await ending;

  const worker = new Worker(import.meta.url, { type: "module" }), status = new Int32Array(1);
  worker.postMessage({ pid, firstDemandAt });
  // The delay lets this thread pass on what came before the worker listened.
  const handover = new Promise((resolve) => worker.onmessage = resolve).then(() => delay(1));
  if (!await outlives(handover) || waitpid(pid, status, 0) < 0) return await ending;
  const signal = status[0] & 0x7f;
  return signal ? 128 + signal : status[0] >> 8;
}

if (globalThis.WorkerGlobalScope) {
  self.onmessage = ({ data: { pid, firstDemandAt } }) => {
    passSignals(Deno.addSignalListener, signalsTo(pid), false, firstDemandAt);
    self.postMessage("listening");
  };
}
