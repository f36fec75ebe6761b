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
const [SLASH, ANY_SLASH, ABSOLUTE] = isWindows ? ["\\", /[/\\]/, /^([a-z]:)?[/\\]/i] : ["/", /\//, /^\//];

/**
 * Where `path` leads from a folder, without "." and "..". The root is "" or a drive.
 * @type {(folder: string, path: string) => string}
 */
export function within(folder, path) {
  const [root, ...rest] = (ABSOLUTE.test(path) ? path : folder + SLASH + path).split(ANY_SLASH), names = [];
  for (const [k, name] of rest.entries()) {
    if (name === "..") names.pop();
    // A network path starts with two slashes.
    else if (name === "" ? isWindows && k === 0 : name !== ".") names.push(name);
  }
  return [root, ...names].join(SLASH);
}

/** @type {(path: string) => string} */
export const parentOf = (path) => within(path, "..");
