#!/usr/bin/env node
// Starts the solver in Deno with only the permissions that it needs. Node.js runs this file for the npm package, and
// Deno for the tasks and the installed command of a checkout.
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";
import { superviseFromDeno, superviseFromNode } from "./supervisor.js";

// First, so that its worker starts while the rest is worked out.
const supervise = globalThis.Deno ? superviseFromDeno() : superviseFromNode;

const thisFile = fileURLToPath(import.meta.url), root = dirname(dirname(thisFile));
const { arch, env, platform } = process, args = process.argv.slice(2), isWindows = platform === "win32";
// Deno does not run TypeScript under node_modules, so the npm package holds JavaScript.
const isCheckout = existsSync(join(root, "main.ts")), home = isCheckout ? root : join(root, "dist");
/** A checkout's own programs, which start the solver themselves. */
const tool = isCheckout && ["verify", "bench"].includes(args[0]) ? args.shift() : undefined;

const SKIP_BOUNDS_CHECKS = "--v8-flags=--no-wasm-bounds-checks";

/** A file of the package that holds `owner`'s program for this machine, if it is installed. */
function nativeProgram(owner, file) {
  try {
    const manifest = createRequire(thisFile).resolve(`${owner}/package.json`);
    return realpathSync(createRequire(manifest).resolve(file));
  } catch {
    return undefined;
  }
}

// It makes the report's viewer. It is missing only until Deno has installed a checkout's libraries.
const esbuild = nativeProgram("esbuild", `@esbuild/${platform}-${arch}/${isWindows ? "esbuild.exe" : "bin/esbuild"}`);

function permissions() {
  if (env.ALFVEN_PERMISSIONS) return env.ALFVEN_PERMISSIONS.trim().split(/\s+/);
  const bundler = env.ESBUILD_BINARY_PATH ?? esbuild;
  const run = bundler && !tool ? `--allow-run=${bundler.replaceAll(",", ",,")}` : "--allow-run";
  return [
    "--allow-read",
    "--allow-write",
    "--allow-env",
    "--allow-sys",
    run,
    ...args.includes("--mpi") ? ["--allow-ffi"] : [],
  ];
}

/** The real binary: the launcher in Deno's npm package passes on neither signals nor MPI's descriptor. */
function denoProgram() {
  const target = `${platform}-${arch}${platform === "linux" ? "-glibc" : ""}`;
  return globalThis.Deno?.execPath() ?? nativeProgram("deno", `@deno/${target}/deno${isWindows ? ".exe" : ""}`) ??
    "deno";
}
const deno = denoProgram();

/** V8 refuses to start with a flag that it does not know, and this one is not promised to stay. */
function engineFlags() {
  if (!["", "0"].includes(env.ALFVEN_BOUNDS_CHECKS ?? "")) return [];
  const tested = createRequire(thisFile)("../package.json").optionalDependencies.deno;
  if (globalThis.Deno ? Deno.version.deno === tested : deno !== "deno") return [SKIP_BOUNDS_CHECKS];
  const { status } = spawnSync(deno, ["eval", "--no-config", SKIP_BOUNDS_CHECKS, "0"], { stdio: "ignore" });
  if (status) console.error("Note: This Deno cannot skip WebAssembly's bounds checks, so runs are slower.");
  return status ? [] : [SKIP_BOUNDS_CHECKS];
}

/** A copy of the lock file, as Deno adds every "npm:" import of a user's module to it. */
function disposableLock() {
  // A command that an earlier release installed may not write.
  if (globalThis.Deno && Deno.permissions.querySync({ name: "write" }).state !== "granted") return "--no-lock";
  try {
    const folder = mkdtempSync(join(tmpdir(), "alfven-"));
    process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
    copyFileSync(join(root, "deno.lock"), join(folder, "deno.lock"));
    return `--lock=${join(folder, "deno.lock")}`;
  } catch {
    return "--no-lock";
  }
}

async function program() {
  const asInstalled = "--node-modules-dir=manual";
  if (!isCheckout) {
    return ["--no-config", asInstalled, "--import-map", join(home, "imports.json"), join(home, "main.js")];
  }
  const { usesOwnPackages } = await import("./own_packages.js");
  const hasOwn = usesOwnPackages(args, process.cwd() === root && env.INIT_CWD || process.cwd(), root);
  if (hasOwn && !esbuild) spawnSync(deno, ["install", "--frozen", "--quiet"], { cwd: root, stdio: "inherit" });
  // Bringing the libraries up to date takes longer than printing the help.
  const isManual = hasOwn || esbuild && args.includes("--help");
  const entry = join(root, tool ?? "", "main.ts");
  return ["--config", join(root, "deno.json"), disposableLock(), ...isManual ? [asInstalled] : [], entry];
}

const { examineHost, HOST_VARIABLE } = await import(pathToFileURL(join(home, "driver/host.js")).href);
env[HOST_VARIABLE] = JSON.stringify(examineHost());
env.DENO_NO_UPDATE_CHECK = "1";
const denoArgs = ["run", ...engineFlags(), ...permissions(), ...await program(), ...args];
process.exit(await supervise(deno, denoArgs, isWindows));
