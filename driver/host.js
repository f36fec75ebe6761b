// What Linux tells only a process with every permission. The launcher has them, and hands the answers to the solver, so
// this is JavaScript that Node.js can run too.
import { hasTerminal, realPath, textOf, variable } from "./system_files.js";

/**
 * @typedef {object} Host
 * @property {number} [memoryLimit] The least limit, in bytes, of this process's control group and those above it.
 * @property {boolean} outlivesTerminal Whether the run is to go on after a hang-up, as under nohup.
 * @property {string} [mpiFolder] The folder of the MPI launcher that started this process.
 */

/** The variable through which the launcher hands a {@linkcode Host} on, as JSON. */
export const HOST_VARIABLE = "ALFVEN_HOST";

const MPI_LAUNCHER = /^(.*)\/(mpirun|mpiexec|hydra_\w+_proxy|mpispawn|orterun|orted|prterun|prted|prte)\b[^/]*$/;

/**
 * Slurm limits a job's group, and starts its tasks in groups below it that have no limit of their own.
 * @param {(path: string) => string} read Gives a file's text, or nothing.
 * @returns {number | undefined}
 */
export function groupMemoryLimit(read = textOf) {
  const limits = [];
  for (const [, controllers, group] of read("/proc/self/cgroup").matchAll(/^\d+:([^:\n]*):(\/.*)$/gm)) {
    if (controllers !== "" && !controllers.split(",").includes("memory")) continue;
    // Version 2 names no controller.
    const [root, file] = controllers
      ? ["/sys/fs/cgroup/memory", "memory.limit_in_bytes"]
      : ["/sys/fs/cgroup", "memory.max"];
    const names = group.split("/").filter(Boolean);
    for (let depth = 0; depth <= names.length; depth++) {
      limits.push(Number(read([root, ...names.slice(0, depth), file].join("/"))) || Infinity);
    }
  }
  return limits.some(Number.isFinite) ? Math.min(...limits) : undefined;
}

/** @returns {boolean} */
function outlivesTerminal() {
  const [, lastDigit] = /^SigIgn:\s*\w*(\w)$/m.exec(textOf("/proc/self/status")) ?? [];
  if (parseInt(lastDigit, 16) % 2 === 1) return true;
  // Node.js and deno task, which sets INIT_CWD, undo nohup. All that is left of it is that the output is no terminal.
  const mayBeUndone = lastDigit === undefined || !globalThis.Deno || variable("INIT_CWD") !== undefined;
  return mayBeUndone && !hasTerminal();
}

/** @returns {string | undefined} */
function mpiFolder() {
  const parentProcess = (/** @type {string} */ pid) => /^PPid:\s*(\d+)/m.exec(textOf(`/proc/${pid}/status`))?.[1];
  for (let pid = parentProcess("self"); pid; pid = parentProcess(pid)) {
    const folder = MPI_LAUNCHER.exec(realPath(`/proc/${pid}/exe`))?.[1];
    if (folder) return folder;
  }
}

/**
 * Looks for itself. Call it before listening for SIGHUP.
 * @returns {Host}
 */
export function examineHost() {
  return { memoryLimit: groupMemoryLimit(), outlivesTerminal: outlivesTerminal(), mpiFolder: mpiFolder() };
}

/** @type {Host | undefined} */
let known;

/**
 * What the launcher found, or without one, what this process can find.
 * @returns {Host}
 */
export function host() {
  return known ??= JSON.parse(variable(HOST_VARIABLE) ?? "null") ?? examineHost();
}
