// Each way to install, from a fresh clone of the committed tree and outside it. They need npm's registry.
import assert from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { endingOf, signalled, start } from "../cli/alfven.ts";
import { summaryOf, testInFolder } from "../driver/trials.ts";
import later from "../released/56f4dcd/checkpoints/later.json" with { type: "json" };

const ROOT = join(import.meta.dirname!, "../..");
const NPM_INSTALL = ["npm", "install", "--no-audit", "--no-fund", "--prefer-offline"];

const PERMISSIONS_PLUGIN =
  `const states = ["net", "ffi", "run"].map((name) => Deno.permissions.querySync({ name }).state);
export default { name: states.includes("granted") ? "trusted" : "confined", role: "viscosity" };`;
const SCRIPT = `import { compare } from "alfven";
const { variants } = await compare("sod", { nodes: 50, viscosity: ["first-order", "residual"] });
const shape: number[] = variants[0].fields!.rho.shape;
// @ts-expect-error: the types are real, not any.
variants[0].lable;
console.log(variants[0].label, shape.length);`;

/** A user's shell, in which no task has left its starting folder. */
async function shell([program, ...args]: readonly string[], cwd: string, env = {}): Promise<string> {
  const { code, stdout, stderr } = await endingOf(start("env", ["-u", "INIT_CWD", program, ...args], cwd, env));
  assert.equal(code, 0, `${program} ${args.join(" ")}\n${stdout}${stderr}`);
  return stdout;
}

async function freshClone(folder: string): Promise<{ clone: string; home: string }> {
  const clone = join(folder, "clone"), home = join(folder, "a user's folder");
  await shell(["git", "clone", "--quiet", ROOT, clone], folder);
  Deno.mkdirSync(home);
  return { clone, home };
}

/** What every route must give: threads, pictures, the report, narrow permissions, exit codes and signals. */
async function tryCommand([program, ...words]: readonly string[], home: string): Promise<void> {
  const alfven = (...args: string[]): Promise<string> =>
    shell([program, ...words, ...args], home, { LD_LIBRARY_PATH: home });
  await alfven("new", "mine");
  await alfven("run", "mine.ts", "--nodes", "24", "--threads", "2", "--out", "first");
  assert.equal(summaryOf(join(home, "first")).threads, 2);
  for (const file of ["mine_rho_0000.png", "report.html"]) assert.ok(existsSync(join(home, "first", file)), file);
  Deno.writeTextFileSync(join(home, "permissions.js"), PERMISSIONS_PLUGIN);
  assert.match(
    await alfven("run", "sod", "--nodes", "8", "--viscosity", "permissions.js", "--output", "none"),
    /confined/,
  );
  assert.equal((await endingOf(start(program, [...words, "run", "absent"], home))).code, 2);

  const long = ["run", "mine.ts", "--nodes", "24", "--threads", "2", "--end-time", "1e5", "--output", "none"];
  for (const signal of ["SIGTERM", "SIGUSR1", "SIGUSR2", "SIGXCPU"] as const) {
    const { code, stderr } = await signalled([program, ...words, ...long, "--out", "stopped", "--force"], home, [
      signal,
    ]);
    assert.deepEqual([code, stderr], [3, ""], signal);
  }
  const unattended = ["nohup", program, ...words, ...long, "--max-wall-time", "4"];
  assert.match((await signalled(unattended, home, ["SIGHUP"])).stdout, /within the wall time/);
  const { status, time } = summaryOf(join(home, "stopped"));
  assert.equal(status, "stopped");
  assert.match(await alfven("resume", "stopped", "--end-time", `${time + 0.1}`), /Finished/);
}

async function tryPackage(source: string, home: string): Promise<string> {
  await shell([...NPM_INSTALL, source], home);
  const command = join(home, "node_modules/.bin/alfven");
  await tryCommand([command], home);
  Deno.writeTextFileSync(join(home, "script.ts"), SCRIPT);
  await shell([Deno.execPath(), "check", "mine.ts", "script.ts"], home);
  assert.equal(await shell([Deno.execPath(), "run", "-A", "script.ts"], home), "residual 1\n");
  return command;
}

/** What was written and stored with a release, against the installed package. */
async function tryReleased(command: string, home: string): Promise<void> {
  cpSync(join(ROOT, "tests/released"), join(home, "released"), { recursive: true });
  const release = join(home, "released/56f4dcd"), kept = join(release, "checkpoints");
  await shell([Deno.execPath(), "check", release], home);
  assert.match(await shell([Deno.execPath(), "run", "-A", "released/programs.ts"], home), /^Ran \d+ programs/m);
  for (const name of Object.keys(later)) {
    cpSync(join(kept, `${name}.alfven`), join(home, name, "checkpoint.alfven"));
    const resume = [command, "resume", name, "--end-time", "0.1", "--scenario", join(kept, "cases.ts")];
    assert.match(await shell(resume, home), /Finished/);
  }
}

testInFolder("npm pack's tarball installs, serves MPI, and runs what was made with a release", async (folder) => {
  const { clone, home } = await freshClone(folder);
  const tarball = (await shell(["npm", "pack", "--silent"], clone)).trim().split("\n").at(-1)!;
  const command = await tryPackage(join(clone, tarball), home);
  const job = ["mpirun.mpich", "-iface", "lo", "-n", "2", command, "run", "mine.ts", "--nodes", "24", "--mpi"];
  assert.match(await shell(job, home, { UCX_TLS: "self,sm" }), /2 MPI ranks[^]*Finished/);
  await tryReleased(command, home);
});

testInFolder("a git URL installs", async (folder) => {
  const { clone, home } = await freshClone(folder);
  await tryPackage(`git+${pathToFileURL(clone)}`, home);
});

testInFolder("a clone works with only Node.js, and Deno installs its command", async (folder) => {
  const { clone, home } = await freshClone(folder), npx = ["npx", "--yes", "deno@2.9.6", "task"];
  const picture = "results/orszag-tang/orszag-tang_rho_0000.png";
  await shell([...npx, "run", "orszag-tang", "--nodes", "20"], clone);
  assert.ok(existsSync(join(clone, picture)));
  const fetched = [...Deno.readDirSync(join(clone, "node_modules/.deno"))].map(({ name }) => name);
  assert.deepEqual(fetched.filter((name) => /^(@deno\+|deno@|typescript@)/.test(name)), []);
  await shell([...npx, "--config", join(clone, "deno.json"), "new", "elsewhere"], home);
  assert.ok(existsSync(join(home, "elsewhere.ts")), "a path starts where the user is");

  const PATH = dirname(Deno.execPath()) + delimiter + Deno.env.get("PATH");
  await shell([Deno.execPath(), "task", "install"], clone, { DENO_INSTALL_ROOT: folder, PATH });
  await tryCommand([join(folder, "bin/alfven")], home);
  const importing = `import "npm:left-pad@1.3.0";\n${Deno.readTextFileSync(join(home, "mine.ts"))}`;
  Deno.writeTextFileSync(join(home, "importing.ts"), importing);
  await shell([join(folder, "bin/alfven"), "run", "importing.ts", "--nodes", "8", "--output", "none"], home);
  assert.equal(await shell(["git", "status", "--porcelain"], clone), "", "the lock file is up to date, and left alone");
  assert.doesNotMatch(Deno.readTextFileSync(join(clone, "deno.lock")), /https?:/);
});
