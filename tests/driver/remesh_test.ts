import assert from "node:assert/strict";
import { join } from "node:path";
import { compressibleEuler, defineScenario, interval, rectangle, run } from "alfven";
import { createJob } from "../../driver/job.ts";
import { launch } from "../../driver/launch.ts";
import { resumeJob } from "../../driver/resume.ts";
import { readRecord } from "../../plugins/output/report_writer.ts";
import { recordedVariant } from "../../view/report/record.ts";
import { pageData } from "../../view/report/page_data.ts";
import { assertSameResults, FIXTURES, PROBES, stopAtStep, testInFolder } from "./trials.ts";

const SCENARIO = join(FIXTURES, "remeshed.ts");
const remeshed = async (set, options) => (await run(SCENARIO, { set, threads: 1, ...options })).summary;
const isConserved = ({ drift }) => Object.values(drift).every((change) => change < 1e-12);

for (const [problem, nodes, sizes] of [["line", 48, "66 54 48"], ["plane", 24, "36 30"], ["cube", 12, "18"]]) {
  Deno.test(`a smooth wave keeps its totals and its accuracy through changes of mesh: ${problem}`, async () => {
    for (const degree of [1, 2, 3]) {
      const options = { nodes, degree, endTime: problem === "cube" ? 0.08 : 0.2 }, every = problem === "cube" ? 1 : 6;
      const [fixed, changed] = [
        await remeshed({ problem }, options),
        await remeshed({ problem, sizes, every }, options),
      ];
      assert.ok(changed.interventions["changes of mesh"] > 0 && isConserved(changed), JSON.stringify(changed.drift));
      // Each interpolation adds an error like that of the initial state.
      const ratio = changed.errors!.rho.L1 / fixed.errors!.rho.L1;
      assert.ok(ratio < 1 + changed.interventions["changes of mesh"], `degree ${degree}: ${ratio}`);
    }
  });
}

Deno.test("a blast in a strong field and thin gas stays positive and conserves, at every degree", async () => {
  for (const degree of [1, 2, 3]) {
    const summary = await remeshed({ problem: "blast", sizes: "42 18 30", every: 2 }, {
      nodes: 24,
      degree,
      endTime: 3e-3,
    });
    assert.ok(summary.interventions["changes of mesh"] >= 3 && isConserved(summary), JSON.stringify(summary.drift));
    assert.ok(summary.min.p > 0 && summary.min.rho > 0);
  }
});

testInFolder("every writer and boundary carries on, and a stopped run has an unbroken one's bits", async (folder) => {
  const [whole, broken] = [join(folder, "whole"), join(folder, "broken")];
  const options = { set: { problem: "channel", sizes: "24 16" }, nodes: 20, degree: 2, probes: PROBES, threads: 1 };
  const job = (out) => createJob(SCENARIO, { ...options, out, endTime: 0.1, output: ["vtu", "history", "report"] });
  const { summary } = await launch(job(whole));
  assert.ok(summary.status === "finished" && summary.interventions["changes of mesh"] >= 2, summary.reason);
  await launch(job(broken), stopAtStep(3));
  await launch(resumeJob(broken, {}), stopAtStep(4));
  await launch(resumeJob(broken, {}));
  assertSameResults(broken, whole);
  const page = pageData({ title: "", variants: [recordedVariant("", readRecord(whole), summary)] });
  assert.equal(page.meshes.length, 3);
});

Deno.test("threads agree with one", async () => {
  const set = { problem: "plane", sizes: "36 30" }, options = { nodes: 24, degree: 3, endTime: 0.05 };
  const [one, three] = [await remeshed(set, options), await remeshed(set, { ...options, threads: 3 })];
  assert.deepEqual([three.nodes, three.steps], [one.nodes, one.steps]);
  assert.ok(Math.abs(three.errors!.rho.L1 / one.errors!.rho.L1 - 1) < 1e-6 && isConserved(three));
});

const withPlugins = (...plugins) =>
  run(defineScenario({
    name: "line",
    mesh: interval({ x: [0, 1], periodic: ["x"] }),
    nodes: 16,
    endTime: 0.2,
    initial: () => ({ rho: 1, u: [1, 0], p: 1 }),
    plugins: [compressibleEuler(), ...plugins],
  }));
const asking = (asked) => ({
  name: "asker",
  role: "physics",
  setup: (sim) => ({ remesh: () => sim.step === 2 ? asked : undefined }),
});

Deno.test("each saved field passes by its rule, and a uniform state stays uniform", async () => {
  const seen: Record<string, number[]> = {}, restored: string[] = [];
  const keeper = (rule) => ({
    name: rule,
    role: "physics",
    remeshable: true,
    setup(sim) {
      const field = sim.savedField(rule, 1, rule);
      return {
        afterInitial: () => void (field.data[sim.space.coordinates.indexOf(5 / 16)] = 16),
        start: () => void (seen[rule] = [...field.data]),
        save: () => rule,
        restore: (saved) => void restored.push(saved),
      };
    },
  });
  const { fields } = await withPlugins(
    asking({ nodes: 10 }),
    ...["conserve", "greatest", "interpolate", "reset"].map(keeper),
  );
  const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;
  assert.ok(Math.abs(mean(seen.conserve) - 1) < 1e-14 && Math.min(...seen.conserve) === 0);
  assert.ok(Math.abs(Math.max(...seen.interpolate) - 12.8) < 1e-12);
  assert.equal(Math.max(...seen.greatest), 16);
  assert.deepEqual(seen.reset, Array(10).fill(0));
  assert.deepEqual(restored, ["conserve", "greatest", "interpolate"]);
  assert.ok([...fields.rho.data].every((rho) => Math.abs(rho - 1) < 1e-14));
});

Deno.test("a change of mesh that cannot work is refused with its cause", async () => {
  const forgetful = { name: "forgetful", role: "physics", setup: () => ({}) };
  await assert.rejects(withPlugins(asking({}), forgetful), { name: "InputError", message: /"forgetful" would lose/ });
  await assert.rejects(withPlugins(asking({}), asking({})), /both change the mesh/);
  await assert.rejects(withPlugins(asking({ node: 3 })), /"asker", in remesh.*Did you mean "nodes"/);
  await assert.rejects(withPlugins(asking({ nodes: 1e10 })), /the limit is/);
  await assert.rejects(withPlugins(asking({ mesh: interval({ x: [0, 2], periodic: ["x"] }) })), /outside the old one/);
  await assert.rejects(withPlugins(asking({ mesh: interval({ x: [0, 0.5], periodic: ["x"] }) })), /the domain/);
  await assert.rejects(withPlugins(asking({ mesh: interval({ x: [0, 1] }) })), /No boundary condition/);
  await assert.rejects(withPlugins(asking({ mesh: rectangle({ x: [0, 1], y: [0, 1] }) })), /1D run cannot go on/);
});
