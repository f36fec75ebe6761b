import assert from "node:assert/strict";
import { join } from "node:path";
import Papa from "papaparse";
import { compare, converge } from "alfven";
import { runComparison } from "../../driver/compare.ts";
import { runConvergence } from "../../driver/converge.ts";
import { filesOf, testInFolder } from "../driver/trials.ts";
import { alfven } from "./alfven.ts";

const SCENARIO = `import { defineScenario, heldStill, idealMhd, interval, resistivity } from "alfven";
export default defineScenario({ eta: 0.1, note: "" }, ({ eta }) => {
  const exact = ({ x, t = 0 }) => ({ rho: 1, u: [0, 0], p: 1, B: [0, 2 * Math.cos(x) * Math.exp(-eta * t)] });
  const mesh = interval({ x: [0, 2 * Math.PI], periodic: ["x"] });
  return { name: "decay", mesh, nodes: 24, degree: 3, endTime: 1, initial: exact, exact, plugins: [heldStill(idealMhd()), resistivity({ eta })] };
});`;

function scenarioIn(folder) {
  Deno.writeTextFileSync(join(folder, "decay.ts"), SCENARIO);
  return join(folder, "decay.ts");
}
const namesIn = (folder) => [...Deno.readDirSync(folder)].map(({ name }) => name).sort();

testInFolder(
  "a sweep runs every value and plots a quantity, and a wrong name for that loses no run",
  async (folder) => {
    const command = [
      "compare",
      scenarioIn(folder),
      "--set",
      "eta=1e-1, 1e-3,0.01,0.1",
      "--set",
      "note=a,b",
      "--quantity",
    ];
    const wrong = await alfven([...command, "magnetik"], folder), out = join(folder, "results/decay-compare");
    assert.ok(wrong.code === 2 && /Did you mean "magnetic"/.test(wrong.stderr), wrong.stderr);
    const { code, stdout } = await alfven([...command, "magnetic"], folder);
    assert.ok(
      code === 0 && /Carrying on: 3 runs had ended[^]*last magnetic/.test(stdout) && !/finished after/.test(stdout),
      stdout,
    );
    assert.deepEqual(namesIn(out), ["compare.csv", "report.html", "sweep.png", "sweep.svg"]);
    const rows =
      Papa.parse(Deno.readTextFileSync(join(out, "compare.csv")).trim(), { header: true, dynamicTyping: true }).data;
    assert.deepEqual(rows.map(({ variant }) => variant).sort(), ["eta = 0.001", "eta = 0.01", "eta = 0.1"]);
    for (const { eta, final_magnetic } of rows) {
      assert.ok(
        Math.abs(final_magnetic / (2 * Math.PI * Math.exp(-2 * eta)) - 1) < 1e-3,
      );
    }
    assert.match(Deno.readTextFileSync(join(out, "sweep.svg")), /10⁻²[^]*magnetic|magnetic[^]*10⁻²/);
  },
);

testInFolder(
  "a stopped study carries on without its finished runs, unless the scenario has been edited",
  async (folder) => {
    const scenario = scenarioIn(folder),
      studies = [[runComparison, { set: { eta: [0.1, 0.2, 0.3] } }], [runConvergence, { nodes: [6, 12, 24] }]];
    for (const [study, lists] of studies) {
      const out = Deno.makeTempDirSync({ dir: folder });
      const runsOf = async (most, changes = {}) => {
        const stop = new AbortController(), labels = [];
        const ended = (label) => labels.push(label) === most && stop.abort();
        await study(scenario, { ...lists, jobs: 1, out, signal: stop.signal, ...changes }, { ended }, false);
        return labels;
      };
      const [first] = await runsOf(1);
      await assert.rejects(runsOf(1, { endTime: 2 }), /holds earlier results/);
      Deno.writeTextFileSync(scenario, "\n", { append: true });
      assert.deepEqual(await runsOf(1), [first]);
      const rest = await runsOf(9), table = Object.entries(filesOf(out)).find(([name]) => name.endsWith(".csv"))[1];
      assert.ok(rest.length === 2 && !rest.includes(first), `${rest}`);
      assert.equal(new TextDecoder().decode(table).match(/finished/g).length, 3);
    }
  },
);

Deno.test("from code a sweep is a list, which combines with the others", async () => {
  const options = { set: { amplitude: [0.1, 0.2] }, degree: [1, 2], nodes: 8, endTime: 0.01 };
  const { variants } = await compare("alfven-wave", options);
  for (const { label, summary: { configuration } } of variants) {
    assert.equal(label, `P${configuration.degree}, amplitude = ${configuration.parameters.amplitude}`);
  }
  assert.equal(variants.length, 4);
  await assert.rejects(compare("alfven-wave", { set: { amplitude: [] } }), /is empty/);
  await assert.rejects(compare("alfven-wave", { set: { amplitude: [1, "big"] } }), /must be a number/);
  await assert.rejects(converge("alfven-wave", { set: options.set }), /compare takes lists/);
});
