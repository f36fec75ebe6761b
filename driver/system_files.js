// The few calls that the launcher makes to the system, in Deno or in Node.js. Deno could do with Node's modules, but
// loading them would take longer than all else that the launcher does.
const deno = globalThis.Deno, fs = deno ? undefined : await import("node:fs");

/** @type {(call: () => string) => string} */
function orNothing(call) {
  try {
    return call();
  } catch {
    return "";
  }
}

/**
 * A file's text, or nothing if it cannot be read.
 * @type {(path: string) => string}
 */
export const textOf = (path) => orNothing(() => deno ? deno.readTextFileSync(path) : fs.readFileSync(path, "utf8"));

/**
 * Where a path leads, or nothing if it leads nowhere.
 * @type {(path: string) => string}
 */
export const realPath = (path) => orNothing(() => (deno?.realPathSync ?? fs.realpathSync)(path));

/**
 * When a file was last changed, in milliseconds, or NaN.
 * @type {(path: string) => number}
 */
export const changedAt = (path) => parseFloat(orNothing(() => `${+(deno ?? fs).statSync(path).mtime}`));

/**
 * The text of a file's first `length` bytes, or nothing.
 * @type {(path: string, length: number) => string}
 */
export function startOf(path, length) {
  return orNothing(() => {
    const file = deno ? deno.openSync(path) : fs.openSync(path, "r"), bytes = new Uint8Array(length);
    try {
      return new TextDecoder().decode(bytes.subarray(0, (deno ? file.readSync(bytes) : fs.readSync(file, bytes)) ?? 0));
    } finally {
      deno ? file.close() : fs.closeSync(file);
    }
  });
}

/** @type {(name: string) => string | undefined} */
export const variable = (name) => deno ? deno.env.get(name) : globalThis.process.env[name];

/** @type {() => boolean} */
export const hasTerminal = () =>
  deno ? deno.stdout.isTerminal() : fs.fstatSync(1).isCharacterDevice() && globalThis.process.stdout.isTTY === true;

const isWindows = (deno?.build.os ?? globalThis.process.platform).startsWith("win");
const ABSOLUTE = isWindows ? /^([a-z]:)?[/\\]/i : /^\//, LAST_NAME = isWindows ? /[/\\][^/\\]*$/ : /\/[^/]*$/;

/**
 * Where `path` leads from a folder. It is left for the system to follow any "..".
 * @type {(folder: string, path: string) => string}
 */
export const within = (folder, path) => ABSOLUTE.test(path) ? path : folder + (isWindows ? "\\" : "/") + path;

/**
 * The folder that holds a real path. That of the root is the root, which is "" or a drive.
 * @type {(path: string) => string}
 */
export const parentOf = (path) => path.replace(LAST_NAME, "");
