// Tells Deno where a checkout's libraries, and those of a user's modules, come from. Deno finds packages that a user has
// installed only if it manages none itself, which also starts sooner. But it then cannot fetch an "npm:" import.
import { changedAt, parentOf, realPath, startOf, variable, within } from "../driver/system_files.js";

const MODULE = /[^,=:]*\.m?[jt]s(?=$|[,:])/g;
const SPECIFIER = /\b(?:from|import)\s*\(?\s*["']([^"'\n]+)["']/g;
/** Enough for a module, and for the header of a checkpoint. */
const MOST_BYTES = 1 << 22;

/** @type {(name: string, folder: string, checkout: string) => boolean} */
function isInstalled(name, folder, checkout) {
  if (folder !== checkout && realPath(within(folder, `node_modules/${name}`))) return true;
  return parentOf(folder) !== folder && isInstalled(name, parentOf(folder), checkout);
}

/** @type {(args: string[], folder: string) => string[]} */
function namedModules(args, folder) {
  const headers = args[0] === "resume"
    ? args.map((word) => startOf(within(within(folder, word), "checkpoint.alfven"), MOST_BYTES))
    : [];
  const stored = headers.flatMap((header) => header.match(/"[^"]*\.m?[jt]s[":]/g) ?? []).map((text) =>
    text.slice(1, -1)
  );
  const named = args.flatMap((word) => [word, ...word.match(MODULE) ?? []]).filter((word) => /\.m?[jt]s$/.test(word));
  return [...named, ...stored].map((path) => within(folder, path));
}

/**
 * Whether the modules that the arguments name, and those that they import, use packages of the user's `own`, or
 * `others` that Deno may have to fetch.
 * @type {(args: string[], folder: string, checkout: string) => { own: boolean, others: boolean }}
 */
function needsOf(args, folder, checkout) {
  const modules = new Set(namedModules(args, folder)), needs = { own: false, others: false };
  // A Set's iterator also visits what is added on the way.
  for (const path of modules) {
    const text = startOf(path, MOST_BYTES);
    needs.others ||= /\bimport\s*\(|\bnew Worker\b/.test(text);
    for (const [, specifier] of text.matchAll(SPECIFIER)) {
      const name = /^(@[^/]+\/)?[^/]*/.exec(specifier)[0];
      if (specifier.startsWith(".")) modules.add(within(parentOf(path), specifier));
      else if (name === "alfven" || name.startsWith("node:")) continue;
      else needs[name && isInstalled(name, parentOf(path), checkout) ? "own" : "others"] = true;
    }
  }
  return needs;
}

/**
 * A copy of the lock file, as Deno adds every "npm:" import of a user's module to it.
 * @type {(checkout: string) => Promise<string>}
 */
async function disposableLock(checkout) {
  // A command that an earlier release installed may not write.
  if (globalThis.Deno && Deno.permissions.querySync({ name: "write" }).state !== "granted") return "--no-lock";
  const [fs, { tmpdir }, { default: process }] = await Promise.all([
    import("node:fs"),
    import("node:os"),
    import("node:process"),
  ]);
  try {
    const folder = fs.mkdtempSync(within(tmpdir(), "alfven-")),
      remove = () => fs.rmSync(folder, { recursive: true, force: true });
    globalThis.Deno ? addEventListener("unload", remove) : process.on("exit", remove);
    fs.copyFileSync(within(checkout, "deno.lock"), within(folder, "deno.lock"));
    return `--lock=${within(folder, "deno.lock")}`;
  } catch {
    return "--no-lock";
  }
}

/**
 * Deno's flags for the libraries of a command.
 * @param {string[]} args
 * @param {string} here The working directory.
 * @param {string} checkout
 * @param {() => Promise<unknown>} install Brings the checkout's libraries up to date.
 * @returns {Promise<string[]>}
 */
export async function libraryFlags(args, here, checkout, install) {
  const isTask = here === checkout && variable("INIT_CWD") !== undefined;
  const { own, others } = needsOf(args, isTask ? variable("INIT_CWD") : here, checkout);
  // A task has just brought them up to date.
  const areCurrent = isTask && globalThis.Deno ||
    changedAt(within(checkout, "node_modules/.deno/.setup-cache.bin")) >= changedAt(within(checkout, "deno.lock"));
  if (!own && (others || !areCurrent)) return [await disposableLock(checkout)];
  if (!areCurrent) await install();
  return ["--no-lock", "--node-modules-dir=manual"];
}
