// Deno finds the packages that a user has installed only if it is told to manage none itself. That would stop it from
// fetching an "npm:" import, so the launcher looks first at what the user's modules need.
import { closeSync, existsSync, openSync, readSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

const MODULE = /[^,=:]*\.m?[jt]s(?=$|[,:])/g;
const SPECIFIER = /\b(?:from|import)\s*\(?\s*["']([^"'\n]+)["']/g;
/** Enough for a module, and for the header of a checkpoint. */
const MOST_BYTES = 1 << 22;

/** @type {(path: string) => string} */
function startOf(path) {
  try {
    const file = openSync(path, "r"), bytes = new Uint8Array(MOST_BYTES);
    try {
      return new TextDecoder().decode(bytes.subarray(0, readSync(file, bytes)));
    } finally {
      closeSync(file);
    }
  } catch {
    return ""; // The solver will say what is wrong with it.
  }
}

/** @type {(name: string, folder: string, checkout: string) => boolean} */
function isInstalled(name, folder, checkout) {
  if (folder !== checkout && existsSync(join(folder, "node_modules", name))) return true;
  return dirname(folder) !== folder && isInstalled(name, dirname(folder), checkout);
}

/**
 * Whether a module that the arguments name, or one that it imports, uses a package from a node_modules of the user's.
 * @param {string[]} args
 * @param {string} folder Where relative paths start.
 * @param {string} checkout
 * @returns {boolean}
 */
export function usesOwnPackages(args, folder, checkout) {
  const checkpoints = args[0] === "resume"
    ? args.map((word) => startOf(resolve(folder, word, "checkpoint.alfven")))
    : [];
  const stored = checkpoints.flatMap((header) => header.match(/"[^"]*\.m?[jt]s[":]/g) ?? []).map((text) =>
    text.slice(1, -1)
  );
  const named = args.flatMap((word) => [word, ...word.match(MODULE) ?? []]).filter((word) => /\.m?[jt]s$/.test(word));
  const modules = new Set([...named, ...stored].map((path) => resolve(folder, path)));
  // A Set's iterator also visits what is added on the way.
  for (const path of modules) {
    for (const [, specifier] of startOf(path).matchAll(SPECIFIER)) {
      const name = /^(@[^/]+\/)?[^/]*/.exec(specifier)[0];
      if (specifier.startsWith(".")) modules.add(resolve(dirname(path), specifier));
      else if (!["", "alfven"].includes(name) && isInstalled(name, dirname(path), checkout)) return true;
    }
  }
  return false;
}
