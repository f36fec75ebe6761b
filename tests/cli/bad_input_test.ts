import assert from "node:assert/strict";
import { join } from "node:path";
import { launch } from "../../driver/launch.ts";
import { filesOf, testInFolder, TRIAL, trialJob } from "../driver/trials.ts";
import { alfven } from "./alfven.ts";

type Case = readonly [words: string, message: RegExp];

/** Refused before any thread starts. */
const EARLY: readonly Case[] = [
  ["TRIAL --degre 2", /Unknown flag "--degre". Did you mean "--degree"/],
  ["TRIAL --end-time -1", /--end-time must be a number above 0, not "-1"/],
  ["orzag-tang", /Unknown scenario "orzag-tang". Did you mean "orszag-tang"/],
  ["broken.ts", /broken.ts cannot be loaded[^]*broken.ts:1:17/],
  ["TRIAL --viscosity residul", /Unknown viscosity plugin "residul". Did you mean "residual"/],
  ["TRIAL --viscosity first-order:scal=2", /option "scal". Did you mean "scale"/],
  ["TRIAL --set falt=1", /Unknown parameter "falt". Did you mean "fault"/],
  ["TRIAL --set fault=two-viscosities", /"residual" and "first-order" have the same role, viscosity/],
  ["TRIAL --set fault=stray-hook", /"mine" has afterStep beside its name/],
  ["TRIAL --mesh cut.msh", /cut.msh.*(cut short|truncated|ends)/],
  ["TRIAL --nodes 100000", /about 10,000,000,000 nodes and need about [\d,]+ GB.* limit is 2,000,000,000 nodes/],
];

/** Found during set-up, some of them by one thread only. */
const LATE: readonly Case[] = [
  ["TRIAL --set fault=misspelt-boundary", /Unknown boundary "lfet". Did you mean "left"/],
  ["TRIAL --set fault=bare-boundary", /No boundary condition is given for "left", "right"/],
  ["TRIAL --set fault=negative-start", /at \(x, y\) = \(0.\d+, 0.\d+\) has p = -1/],
  ["TRIAL --set fault=nan-start", /at \(x, y\) = \(0.\d+, 0.\d+\) has rho = NaN/],
  ["TRIAL --set fault=short-start", /at \(x, y\) = \(0.\d+, 0.\d+\) has B = \[1\], but B has 2 components/],
  ["TRIAL --set fault=async-hook", /"mine", in setup: the hook afterStep must not be async/],
  ["TRIAL --mesh flat.msh", /degenerate|no area/],
  ["TRIAL --probes far.csv", /line 3 of .*far.csv, \(x, y\) = \(1.5, 0.5\), is outside the mesh/],
  ["TRIAL --output history:every=1,history:every=2", /two writers would both write history.csv/],
];

const FLAT_MESH = `$MeshFormat\n2.2 0 8\n$EndMeshFormat
$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 2 0 0\n$EndNodes
$Elements\n2\n1 2 0 1 2 3\n2 2 0 1 4 2\n$EndElements\n`;

const INPUTS = {
  "flat.msh": FLAT_MESH,
  "cut.msh": FLAT_MESH.slice(0, 60),
  "far.csv": "x,y\n0.5,0.5\n1.5,0.5\n",
  "broken.ts": "export default {",
};

for (const [threads, cases] of [[1, LATE], [2, [...EARLY, ...LATE]]] as const) {
  testInFolder(`bad input on ${threads} threads exits with 2, names its cause and harms nothing`, async (folder) => {
    for (const [name, text] of Object.entries(INPUTS)) Deno.writeTextFileSync(join(folder, name), text);
    const out = join(folder, "out");
    await launch(trialJob(out, { endTime: 0.01 }));
    const before = filesOf(out);
    for (const [words, message] of cases) {
      const args = words.split(" ").map((word) => word === "TRIAL" ? TRIAL : word);
      const { code, stderr } = await alfven(["run", ...args, `--threads=${threads}`, "--out=out", "--force"], folder);
      assert.equal(code, 2, `${words}: ${stderr}`);
      assert.match(stderr, message);
      assert.doesNotMatch(stderr, /^\s+at .*:\d+:\d+\)?$/m);
      assert.deepEqual(filesOf(out), before, words);
    }
  });
}

testInFolder("bad input leaves no default folder behind", async (folder) => {
  assert.equal((await alfven(["run", TRIAL, "--viscosity", "thick"], folder)).code, 2);
  assert.deepEqual([...Deno.readDirSync(folder)], []);
});
