import assert from "node:assert/strict";
import { join } from "node:path";
import { decode } from "fast-png";
import { filesOf, testInFolder } from "../driver/trials.ts";
import { ALFVEN, alfven, start } from "./alfven.ts";

const WAVE = join(import.meta.dirname!, "../driver/study/wave.ts");
const FAULTY = join(import.meta.dirname!, "../driver/study/faulty_viscosity.ts");

testInFolder("compare prints a ranked table with the failure last, and writes two files", async (folder) => {
  const { code, stdout } = await alfven(
    ["compare", WAVE, "--viscosity", `${FAULTY},first-order:scale=0.5,none`],
    folder,
  );
  assert.equal(code, 0);
  assert.match(stdout, /variant +L1 error of u .*\n +none +\d.*\n +first-order:scale=0.5 +\d.*\n.* failed: .*of order/);
  const out = join(folder, "results/wave-compare");
  assert.deepEqual(Object.keys(filesOf(out)), ["compare.csv", "report.html"]);
  assert.match(Deno.readTextFileSync(join(out, "compare.csv")), /^variant,status,field,error,.*\nnone,finished,u,0\.0/);
});

testInFolder("compare with a mistake exits with 2, and leaves nothing", async (folder) => {
  const { code, stdout, stderr } = await alfven(["compare", WAVE, "--degree", "1,x"], folder);
  assert.deepEqual([code, stdout, stderr], [2, "", 'Error: --degree must be a number, not "x".\n']);
  assert.deepEqual(filesOf(folder), {});
});

testInFolder("Ctrl-C ends a comparison, even in a plugin that hangs, and keeps what is done", async (folder) => {
  const flags = ["--viscosity", `none,${FAULTY}:fault=hangs,residual`, "--jobs", "1", "--out", "."];
  const child = start(Deno.execPath(), [...ALFVEN, "compare", WAVE, ...flags], folder);
  for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
    if (text.includes("hanging")) child.kill("SIGINT");
  }
  await child.stderr.cancel();
  assert.equal((await child.status).code, 3);
  assert.deepEqual([...Deno.readDirSync(folder)].map(({ name }) => name).sort(), [
    "compare.csv",
    "report.html",
    "unfinished",
  ]);
  assert.match(
    Deno.readTextFileSync(join(folder, "compare.csv")),
    /\nnone,finished.*\n.*hangs,stopped.*\nresidual,stopped/,
  );
});

testInFolder("converge prints rates, and writes the table and a plot", async (folder) => {
  const { code, stdout } = await alfven(["converge", WAVE, "--nodes", "40,80", "--field", "B", "--out", "."], folder);
  assert.equal(code, 0);
  const [, printed] = stdout.match(/errors of B\n.*\n.*\n +P1 +80 +80 +\S+ +\S+ +(\S+)/)!, files = filesOf(folder);
  const [names, , cells] = new TextDecoder().decode(files["converge.csv"]).split("\n").map((row) => row.split(","));
  assert.equal(Number(cells[names.indexOf("rate_L1_B")]).toFixed(2), printed);
  assert.ok(Number(printed) > 1.9);
  assert.ok(decode(files["converge.png"]).width > 1000);
});
