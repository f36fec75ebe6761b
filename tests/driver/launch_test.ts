import assert from "node:assert/strict";
import { join } from "node:path";
import { checkSize, estimateSize } from "../../driver/size_estimate.ts";
import { createJob } from "../../driver/job.ts";
import { launch } from "../../driver/launch.ts";
import { makePlan } from "../../driver/plan.ts";
import { box, defineScenario, idealMhd, interval, rectangle, run, strip, unstructuredRectangle } from "../../mod.ts";
import { assertProbesAgree, assertSameResults, rowsOf, summaryOf, testInFolder, TRIAL, trialJob } from "./trials.ts";

testInFolder("a run gives the same bits twice, and one and two threads agree", async (folder) => {
  const [one, again, two, twice] = ["a", "b", "c", "d"].map((name) => join(folder, name));
  for (const [out, threads] of [[one, 1], [again, 1], [two, 2], [twice, 2]] as const) {
    await launch(trialJob(out, { threads, degree: 2 }));
  }
  assertSameResults(again, one);
  assertSameResults(twice, two);
  assertProbesAgree(two, one, 1e-9);
});

testInFolder("the summary and the history tell the same true story", async (out) => {
  await launch(trialJob(out, { output: ["history:everySteps=1"], set: { width: 2 }, nodes: 24 }));
  const summary = summaryOf(out), rows = rowsOf(out, "history.csv"), [first, last] = [rows[0], rows.at(-1)!];
  const { status, time, steps, nodes, cells, volume, threads, seconds, min, drift, configuration } = summary;
  assert.deepEqual([status, time, steps, nodes, cells, threads], ["finished", 0.2, rows.length - 1, 288, 576, 1]);
  assert.ok(seconds.setup > 0 && seconds.stepping > 0 && seconds.total >= seconds.setup + seconds.stepping);
  // The mean of a squared sine is a half.
  const known = [[volume, 2], [first.mass, 2], [first.kinetic, 1], [first.magnetic, 0.09], [first.energy, 4.09]];
  for (const [value, exact] of known) assert.ok(Math.abs(value - exact) < 1e-12, `${value} is not ${exact}`);
  rows.slice(1).forEach(({ t, dt }, k) => assert.ok(Math.abs(t - rows[k].t - dt) < 1e-15));
  for (const name of ["rho", "p"]) assert.equal(min[name], Math.min(...rows.map((row) => row[`min_${name}`])));
  for (const name of ["mass", "energy"]) assert.equal(drift[name], Math.abs(last[name] - first[name]) / first[name]);
  assert.equal(summary.divergence, last.divergence);
  assert.deepEqual([configuration.nodes, configuration.degree, configuration.parameters.width], [24, 1, 2]);
  const roles = new Set(configuration.plugins.map(({ role }) => role));
  assert.ok(["viscosity", "cleaning", "limiter", "integrator"].every((role) => roles.has(role)));
});

Deno.test("a size beyond the limit is refused without building the mesh", async () => {
  const [x, y, z] = [[0, 1], [0, 1], [0, 1]] as const, holes = [{ center: [0.5, 0.5] as const, radius: 0.1 }];
  const meshes = [interval({ x }), strip({ x }), rectangle({ x, y }), box({ x, y, z })];
  for (const source of [...meshes, unstructuredRectangle({ x, y, holes })]) {
    const scenario = defineScenario({
      name: "huge",
      mesh: { ...source, build: () => assert.fail("it was built") },
      endTime: 1,
      initial: () => assert.fail("it was started"),
      plugins: [idealMhd({ gamma: 2 })],
    });
    await assert.rejects(run(scenario, { nodes: 1e10 }), { name: "InputError", message: /need about .* GB.*limit is/ });
  }
});

Deno.test("a size beyond the machine or one thread is refused with the estimate", () => {
  const size = estimateSize(2, 1, 1e7, 6);
  assert.throws(() => checkSize(size, 4, 4, 8e9), /5,000,000 nodes and need about \d+ GB.*this machine has 8 GB/);
  assert.throws(() => checkSize(size, 1, 1, 1e12), /limit for one thread or rank is 4 GB/);
  checkSize(size, 8, 1, 8e9);
  checkSize(estimateSize(2, 1, 5e8, 6, { isGrid: true, isSliced: true }), 1000, 16, 16e9);
  assert.throws(() => checkSize(estimateSize(2, 1, 5e8, 6), 1000, 16, 32e9), /this machine has 32 GB/);
});

testInFolder("only one of several threads builds a mesh that does not come in slices", async (folder) => {
  const scenario = join(folder, "counted.ts"), log = join(folder, "builds");
  Deno.writeTextFileSync(
    scenario,
    `import { compressibleEuler, defineScenario, interval } from "alfven";
    const line = interval({ x: [0, 1], periodic: ["x"] });
    const build = (request) => (Deno.writeTextFileSync(${
      JSON.stringify(log)
    }, "x", { append: true }), line.build(request));
    const initial = () => ({ rho: 1, u: [0, 0], p: 1 });
    export default defineScenario({ name: "n", mesh: { description: {}, build }, endTime: 0.01, initial, plugins: [compressibleEuler()] });`,
  );
  assert.equal((await run(scenario, { threads: 3 })).summary.nodes, 100);
  assert.equal(Deno.readTextFileSync(log), "x");
});

Deno.test("MPI leaves out a declared writer that gathers, says so and keeps its times, unless it is named", async () => {
  const planOf = (output?: string[]): ReturnType<typeof makePlan> =>
    makePlan({ ...createJob(TRIAL, { out: "unused", output, set: { fault: "picture" } }), mpi: true });
  const [unnamed, named] = [await planOf(), await planOf(["png"])];
  const writers = unnamed.scenario.plugins.filter(({ role }) => role === "output");
  assert.deepEqual(writers.map(({ name }) => name), ["vtu", "history", "times-of-png"]);
  assert.equal(writers[2].schedule!.every, 0.03);
  assert.match(unnamed.notices.join(), /Left out.*png/);
  assert.deepEqual([unnamed.size.outputBytes, named.notices], [0, []]);
  assert.ok(named.scenario.plugins.some(({ name }) => name === "png"));
});
