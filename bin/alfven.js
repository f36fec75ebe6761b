#!/usr/bin/env node
// Starts the solver in Deno with only the permissions that it needs. Node.js runs this file for the npm package, and
// Deno for the tasks and the installed command of a checkout.
import { ENGINE_FLAGS } from "../driver/engine_flags.js";
import { examineHost, HOST_VARIABLE } from "../driver/host.js";
import { parentOf, realPath, textOf, variable, within } from "../driver/system_files.js";
import { superviseFromDeno, superviseFromNode } from "./supervisor.js";

const runtime = globalThis.Deno ?? globalThis.process, args = globalThis.Deno ? [...Deno.args] : runtime.argv.slice(2);
const supervise = globalThis.Deno ? superviseFromDeno : superviseFromNode;

const root = parentOf(import.meta.dirname ?? parentOf(realPath(runtime.argv[1])));
const { platform, arch } = globalThis.Deno
  ? { platform: Deno.build.os.replace("windows", "win32"), arch: Deno.build.arch === "aarch64" ? "arm64" : "x64" }
  : runtime;
const isWindows = platform === "win32";
// Deno does not run TypeScript under node_modules, so the npm package holds JavaScript.
const isCheckout = realPath(within(root, "main.ts")) !== "";
/** A checkout's own programs, which start the solver themselves. */
const tool = isCheckout && ["verify", "bench"].includes(args[0]) ? args.shift() : undefined;

/** Where a path within the installed packages leads, as seen from a folder. */
function installed(path, folder) {
  return realPath(within(folder, `node_modules/${path}`)) ||
    parentOf(folder) !== folder && installed(path, parentOf(folder));
}

/** A file of the package that holds `owner`'s program for this machine, if it is installed. */
function nativeProgram(owner, file) {
  const home = installed(owner, root);
  return home && installed(file, home) || undefined;
}

function permissions() {
  if (variable("ALFVEN_PERMISSIONS")) return variable("ALFVEN_PERMISSIONS").trim().split(/\s+/);
  // It makes the report's viewer. It is missing only until Deno has installed a checkout's libraries.
  const bundler = variable("ESBUILD_BINARY_PATH") ??
    nativeProgram("esbuild", `@esbuild/${platform}-${arch}/${isWindows ? "esbuild.exe" : "bin/esbuild"}`);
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
const runDeno = async (words, options) => (await import("node:child_process")).spawnSync(deno, words, options);

/** V8 refuses to start with a flag that it does not know, and these are not promised to stay. */
async function engineFlags() {
  if (!["", "0"].includes(variable("ALFVEN_BOUNDS_CHECKS") ?? "")) return [];
  const tested = JSON.parse(textOf(within(root, "package.json"))).optionalDependencies.deno;
  if (globalThis.Deno ? Deno.version.deno === tested : deno !== "deno") return [ENGINE_FLAGS];
  const { status } = await runDeno(["eval", "--no-config", ENGINE_FLAGS, "0"], { stdio: "ignore" });
  if (status) console.error("Note: This Deno cannot skip WebAssembly's bounds checks, so runs are slower.");
  return status ? [] : [ENGINE_FLAGS];
}

async function program() {
  if (!isCheckout) {
    const dist = within(root, "dist");
    return [
      "--no-config",
      "--node-modules-dir=manual",
      "--import-map",
      within(dist, "imports.json"),
      within(dist, "main.js"),
    ];
  }
  const { libraryFlags } = await import("./libraries.js");
  const install = () => runDeno(["install", "--frozen", "--quiet"], { cwd: root, stdio: "inherit" });
  const libraries = await libraryFlags(args, runtime.cwd(), root, install);
  return ["--config", within(root, "deno.json"), ...libraries, within(tool ? within(root, tool) : root, "main.ts")];
}

const env = { [HOST_VARIABLE]: JSON.stringify(examineHost()), DENO_NO_UPDATE_CHECK: "1" };
const denoArgs = ["run", ...await engineFlags(), ...permissions(), ...await program(), ...args];
runtime.exit(await supervise({ deno, args: denoArgs, env, isWindows }));
