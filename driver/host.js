// What Linux tells only a process with every permission. The launcher has them, and hands the answers to the solver, so
// this is JavaScript that Node.js can run too.
import { readFileSync, readlinkSync } from "node:fs";
import { basename, dirname, posix } from "node:path";
import process from "node:process";
import { isatty } from "node:tty";

/**
 * @typedef {object} Host
 * @property {number} [memoryLimit] The least limit, in bytes, of this process's control group and those above it.
 * @property {boolean} outlivesTerminal Whether the run is to go on after a hang-up, as under nohup.
 * @property {string} [mpiFolder] The folder of the MPI launcher that started this process.
 */

/** The variable through which the launcher hands a {@linkcode Host} on, as JSON. */
export const HOST_VARIABLE = "ALFVEN_HOST";

const MPI_LAUNCHERS = /^(mpirun|mpiexec|hydra_\w+_proxy|mpispawn|orterun|orted|prterun|prted|prte)\b/;

/** @type {(read: () => string) => string} */
function orNothing(read) {
  try {
    return read();
  } catch {
    return "";
  }
}

/** @type {(path: string) => string} */
const textOf = (path) => orNothing(() => readFileSync(path, "utf8"));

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
    for (let path = group, below; path !== below; below = path, path = posix.dirname(path)) {
      limits.push(Number(read(posix.join(root, path, file))) || Infinity);
    }
  }
  return limits.some(Number.isFinite) ? Math.min(...limits) : undefined;
}

/** @returns {boolean} */
function outlivesTerminal() {
  const [, lastDigit] = /^SigIgn:\s*\w*(\w)$/m.exec(textOf("/proc/self/status")) ?? [];
  if (parseInt(lastDigit, 16) % 2 === 1) return true;
  // Node.js and deno task, which sets INIT_CWD, undo nohup. All that is left of it is that the output is no terminal.
  const mayBeUndone = lastDigit === undefined || !globalThis.Deno || "INIT_CWD" in process.env;
  return mayBeUndone && !isatty(1);
}

/** @returns {string | undefined} */
function mpiFolder() {
  for (let pid = process.ppid; pid > 1; pid = Number(/^PPid:\s*(\d+)/m.exec(textOf(`/proc/${pid}/status`))?.[1])) {
    const program = orNothing(() => readlinkSync(`/proc/${pid}/exe`));
    if (MPI_LAUNCHERS.test(basename(program))) return dirname(program);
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
  return known ??= JSON.parse(process.env[HOST_VARIABLE] ?? "null") ?? examineHost();
}
