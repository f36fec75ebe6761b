import assert from "node:assert/strict";
import { join } from "node:path";
import { compressibleEuler, defineScenario, idealMhd, interval, passiveScalar, run } from "alfven";
import { createJob } from "../../driver/job.ts";
import { launch } from "../../driver/launch.ts";
import { resumeJob } from "../../driver/resume.ts";
import { TALL } from "../../verify/trials/atmospheres.ts";
import { gapIn, largest } from "../plugins/physics/comparisons.ts";
import { filesOf, FIXTURES, rowsOf, stopAtStep, testInFolder } from "./trials.ts";

const SHAPED = join(FIXTURES, "shaped.ts");
const QUIET = { output: ["history"], threads: 1 }, INSTANT = 1e-13;
const line = (equations, state, changes = {}) =>
  defineScenario({
    name: "line",
    mesh: interval({ x: [0, 1], periodic: ["x"] }),
    nodes: 24,
    endTime: 0.1,
    initial: ({ x }) => ({ rho: 2 + Math.sin(2 * Math.PI * x), u: [1, 0], p: 1, ...state }),
    plugins: [equations].flat(),
    ...changes,
  });

testInFolder(
  "a run goes on from another's state and time, on another mesh and degree, with its totals",
  async (folder) => {
    const [from, out] = [join(folder, "first"), join(folder, "second")];
    const first = await run("alfven-wave", { ...QUIET, nodes: 18, degree: 3, endTime: 0.1, out: from });
    const { summary } = await run("alfven-wave", { ...QUIET, nodes: 32, degree: 2, endTime: 0.15, from, out });
    assert.deepEqual([summary.time, summary.configuration.from], [0.15, { folder: from, time: 0.1 }]);
    assert.ok(summary.errors.B.L1 < 3 * first.summary.errors.B.L1, `${summary.errors.B.L1}`);
    const [before, after] = [rowsOf(from, "history.csv").at(-1), rowsOf(out, "history.csv")[0]];
    assert.deepEqual([after.t, after.step], [0.1, 0]);
    for (const total of ["mass", "energy"]) assert.ok(Math.abs(after[total] / before[total] - 1) < 1e-13, total);
  },
);

testInFolder(
  "on the same mesh the state is the same: curved, mapped, in r-z, and from an adaptive mesh to its like",
  async (folder) => {
    for (const [scenario, nodes] of [["supersonic-vortex", 12], ["z-pinch", 12], ["solovev", 12], [SHAPED, 12]]) {
      const set = scenario === SHAPED ? { mesh: "bent" } : {}, from = Deno.makeTempDirSync({ dir: folder });
      const options = { ...QUIET, nodes, degree: 2, set };
      const first = await run(scenario, { ...options, endTime: 0.03, out: from });
      const second = await run(scenario, { nodes, degree: 2, set, from, endTime: 0.03 + INSTANT, cleaning: "none" });
      assert.ok(gapIn("rho", first, second) < 1e-8, `${scenario}: ${gapIn("rho", first, second)}`);
    }
    const from = join(folder, "adapted"), tube = { nodes: 30, adapt: 3 };
    const first = (await run("sod", { ...QUIET, ...tube, endTime: 0.1, out: from })).summary;
    const second = (await run("sod", { ...tube, from, endTime: 0.1 + INSTANT })).summary;
    assert.ok(
      second.errors.rho.L1 < 1.1 * first.errors.rho.L1 && second.nodes < 1.3 * first.nodes,
      `${second.errors.rho.L1 / first.errors.rho.L1}, ${second.nodes / first.nodes}`,
    );
  },
);

testInFolder("such a run is the same on two threads, and resumes when the earlier one is gone", async (folder) => {
  const [from, out] = [join(folder, "first"), join(folder, "second")],
    options = { from, nodes: 24, degree: 2, endTime: 0.4 };
  await run("orszag-tang", { ...QUIET, nodes: 16, endTime: 0.3, out: from });
  const one = await run("orszag-tang", { ...options, threads: 1 });
  assert.ok(gapIn("rho", one, await run("orszag-tang", { ...options, threads: 2 })) < 1e-6);
  await launch(createJob("orszag-tang", { ...options, ...QUIET, out }), stopAtStep(2));
  Deno.removeSync(from, { recursive: true });
  const { snapshot, summary } = await launch(resumeJob(out, {}), {}, true);
  assert.deepEqual([snapshot.fields[0].values, summary.configuration.from.time], [one.fields.rho.data, 0.3]);
});

testInFolder("an equilibrium stays at rest on the new mesh", async (from) => {
  await run(defineScenario(TALL), { ...QUIET, nodes: 4, endTime: 0.2, out: from });
  const { fields } = await run(defineScenario(TALL), { from, nodes: 6, degree: 3, endTime: 0.5 });
  assert.ok(largest(fields.u.data) < 1e-11, `${largest(fields.u.data)}`);
});

testInFolder("a scalar and a third component can be added", async (from) => {
  await run(line(idealMhd(), { B: [1, 0.5] }), { ...QUIET, out: from });
  const richer = line([idealMhd({ components: 3 }), passiveScalar("dye")], { u: [0, 0, 9], B: [9, 9, 9], dye: 0.25 });
  const { B, dye } = (await run(richer, { from, endTime: 0.11 })).fields;
  assert.ok(largest(dye.data.map((c) => c - 0.25)) < 1e-12 && Math.abs(B.get(3, 1) - 0.5) < 1e-3 && B.get(3, 2) === 0);
});

testInFolder("a checkpoint of format 1 can be started from", async (from) => {
  Deno.copyFileSync(
    join(import.meta.dirname, "../released/56f4dcd/checkpoints/orszag-tang.alfven"),
    join(from, "checkpoint.alfven"),
  );
  const kept = (await launch(resumeJob(from, { checkpointEvery: 0 }), {}, false)).summary;
  const { summary } = await run("orszag-tang", { from, nodes: 24, endTime: kept.time + 0.01 });
  assert.equal(summary.configuration.from.time, kept.time);
});

testInFolder("what cannot be started from is refused, and nothing is lost", async (from) => {
  const gas = line(compressibleEuler(), {}), later = { from, endTime: 0.2 };
  await assert.rejects(run(gas, later), /Cannot open the checkpoint/);
  await run(gas, { ...QUIET, out: from });
  const files = filesOf(from);
  await assert.rejects(run(gas, { from }), /reached t = 0.1.*later --end-time/);
  await assert.rejects(run(gas, { ...later, out: from, force: true }), /would replace the run/);
  await assert.rejects(run(line(idealMhd(), { B: [0, 0] }), later), /no variable B/);
  await assert.rejects(run("orszag-tang", { ...later, nodes: 8 }), /is in 1D, and this one in 2D/);
  await assert.rejects(
    run(line(compressibleEuler(), {}, { mesh: interval({ x: [0, 2], periodic: ["x"] }) }), later),
    /Keep the domain/,
  );
  assert.match((await run(line(compressibleEuler({ gamma: 1.1 }), {}), later)).summary.warnings[0], /had gamma = 1.66/);
  assert.deepEqual(filesOf(from), files);
});
