import assert from "node:assert/strict";
import { join } from "node:path";
import {
  compressibleEuler,
  defineScenario,
  fileSeries,
  growingFile,
  interval,
  rectangle,
  run,
  type Simulation,
  strip,
} from "alfven";
import { createJob, type Job } from "../../../driver/job.ts";
import { launch } from "../../../driver/launch.ts";
import type { RunOptions } from "../../../driver/options.ts";
import { resumeJob } from "../../../driver/resume.ts";
import { numberedFiles } from "../../../plugins/output/numbered_files.ts";
import { probeWriter } from "../../../plugins/output/probe_writer.ts";
import { readRecord } from "../../../plugins/output/report_writer.ts";
import { decodeFrame, decodeMesh } from "../../../view/report/decode.ts";
import { pageData } from "../../../view/report/page_data.ts";
import { figuresOf, recordedVariant } from "../../../view/report/record.ts";
import { pixelsOf } from "../../view/figures/inspect.ts";
import { assertSameResults, FIXTURES, PROBES, rowsOf, stopAtStep, testInFolder, timesOf } from "../../driver/trials.ts";

/** A wave on a line, whose mesh has 40 nodes and then the next of the sizes after every so many steps. */
function waveJob(out: string, sizes: string, every: number, options: RunOptions): Job {
  const set = { problem: "line", sizes, every };
  return createJob(join(FIXTURES, "remeshed.ts"), { set, nodes: 40, degree: 1, threads: 1, out, ...options });
}

const wave = (x: number, t: number): number => 2 + Math.sin(2 * Math.PI * (x - t));
const simulationIn = (directory: string, time = 0): Simulation =>
  ({ directory, time, scenario: { name: "a_b.c" }, comm: { rank: 0 } }) as Simulation;
const throughJson = (saved: unknown): unknown => JSON.parse(JSON.stringify(saved));

testInFolder(
  "each frame is on the mesh of its time, through stops and a return to an old checkpoint",
  async (folder) => {
    const [whole, broken] = [join(folder, "whole"), join(folder, "broken")];
    const output = ["vtu", "vtp", "png:mesh=true", "report", "history"].map((name) => `${name}:everySteps=4`);
    const job = (out: string): Job =>
      waveJob(out, "46 52 58 64 70 76 82", 3, {
        endTime: 0.12,
        probes: PROBES,
        output: [...output, "vtu:label=t,every=0.06"],
      });
    const { summary } = await launch(job(whole));
    assert.equal(summary.status, "finished", summary.reason);

    const rows = rowsOf(whole, "history.csv"), times = rows.map(({ t }) => t);
    assert.ok(rows.length >= 4);
    assert.deepEqual(
      rows.map(({ nodes }) => nodes),
      rows.map(({ step }) => 40 + 6 * Math.max(0, Math.ceil(step / 3) - 1)),
    );
    assert.deepEqual([timesOf(whole, "remeshed.pvd"), timesOf(whole, "remeshed_vtp.pvd")], [times, times]);
    const { meshes, variants: [{ frames }] } = pageData({
      title: "",
      variants: [recordedVariant("", readRecord(whole), summary)],
    });
    assert.deepEqual(frames.map(({ time }) => time), times);
    for (const [k, { t, nodes }] of rows.entries()) {
      for (const extension of ["vtu", "vtp"]) {
        const text = Deno.readTextFileSync(join(whole, `remeshed_000${k}.${extension}`));
        assert.match(text, new RegExp(`NumberOfPoints="${nodes + 1}"`));
      }
      assert.ok(Deno.statSync(join(whole, `remeshed_rho_000${k}.png`)).isFile);
      const { mesh: { points }, fields: [rho] } = await decodeFrame(
        frames[k],
        await decodeMesh(meshes[frames[k].mesh!]),
      );
      assert.equal(points.length, nodes + 1);
      assert.ok(points.every((x, point) => Math.abs(rho.values[point] - wave(x, t)) < 0.03));
    }
    const probed = rowsOf(whole, "probes.csv");
    assert.deepEqual([...new Set(probed.map(({ t }) => t))], [0, 0.06, 0.12]);
    assert.ok(probed.every(({ t, x, rho }) => Math.abs(rho - wave(x, t)) < 0.03));

    const checkpoint = join(broken, "checkpoint.alfven");
    await launch(job(broken), stopAtStep(6));
    const early = Deno.readFileSync(checkpoint);
    await launch(resumeJob(broken, {}), stopAtStep(10));
    Deno.writeFileSync(checkpoint, early);
    await launch(resumeJob(broken, {}), stopAtStep(8));
    await launch(resumeJob(broken, {}));
    assertSameResults(broken, whole);
  },
);

testInFolder("the history ends in the nodes, and the report's agrees where the mesh changes too", async (out) => {
  const { summary } = await launch(waveJob(out, "50 30", 10, { endTime: 0.2, output: ["history", "report"] }));
  const rows = rowsOf(out, "history.csv"), { history } = recordedVariant("", readRecord(out), summary);
  assert.equal(Object.keys(rows[0]).at(-1), "nodes");
  assert.deepEqual(history.nodes.slice(0, 3), [40, 40, 50]);
  for (const column of ["t", "nodes", "min_rho"]) assert.deepEqual(history[column], rows.map((row) => row[column]));
});

testInFolder("a series hands over one number for each file, and keeps the names that its files had", (folder) => {
  const listed = [{ time: 0, file: "old_1.5_0000.vtu" }, { time: 0.5, file: "old_1.5_0001.vtu" }];
  let saved: unknown = listed;
  for (let time = 1; time <= 100; time++) {
    const series = fileSeries(simulationIn(folder, time), undefined, time < 100 ? "vtu" : "pvtu");
    series.restore(saved);
    series.next();
    saved = throughJson(series.save());
    assert.deepEqual(series.entries.slice(0, 3), [...listed, { time: 1, file: "a_b.c_0002.vtu" }]);
    assert.deepEqual(series.entries.slice(101), time < 100 ? [] : [{ time, file: "a_b.c_0101.pvtu" }]);
  }
  assert.ok(JSON.stringify(saved).length < 500);

  const pictures = numberedFiles(simulationIn(folder), "rho", "png");
  pictures.restore(listed);
  assert.deepEqual([pictures.next(), pictures.save()], ["a_b.c_rho_0002", 3]);
});

testInFolder("a change of mesh leaves a growing file untouched", (folder) => {
  const [before, after] = [0, 1].map(() => growingFile(simulationIn(folder), "log.txt"));
  before.append("one\n");
  Deno.utimeSync(before.path, 1000, 1000);
  after.restore(throughJson(before.save()));
  after.start();
  assert.equal(Deno.statSync(after.path).mtime!.getTime(), 1e6);
  after.append("two\n", "heading\n");
  assert.equal(Deno.readTextFileSync(after.path), "one\ntwo\n");
});

testInFolder("probes are located on the first mesh, and then only on those that are written", async (folder) => {
  let searches = 0;
  const column = (): Float64Array => (searches++, Float64Array.of(0.5));
  const { summary } = await run(
    defineScenario({
      name: "line",
      mesh: interval({ x: [0, 1], periodic: ["x"] }),
      nodes: 16,
      endTime: 0.2,
      initial: () => ({ rho: 1, u: [1, 0], p: 1 }),
      plugins: [
        compressibleEuler(),
        probeWriter({ path: "points.csv", rows: 1, lines: [2], column }),
        { name: "changer", role: "physics", setup: () => ({ remesh: () => ({ nodes: 12 }) }) },
      ],
    }),
    { out: folder, output: ["probes"] },
  );
  assert.ok(summary.interventions["changes of mesh"] > 3);
  assert.equal(searches, 2);
});

testInFolder("a strip is shown as curves even when it has become several cells high", async (out) => {
  const refined = rectangle({ x: [0, 1], y: [0, 1 / 8], periodic: ["x", "y"] });
  const { summary } = await run(
    defineScenario({
      name: "tube",
      mesh: strip({ x: [0, 1], periodic: ["x"] }),
      nodes: 8,
      endTime: 0.01,
      initial: () => ({ rho: 1, u: [1, 0], p: 1 }),
      plugins: [
        compressibleEuler(),
        { name: "changer", role: "physics", setup: () => ({ remesh: () => ({ mesh: refined, nodes: 32 }) }) },
      ],
    }),
    { out, output: ["report:times=[0.01]", "png", "png:profile=false,label=flat"] },
  );
  assert.equal(summary.nodes, 128);
  assert.equal(recordedVariant("", readRecord(out), summary).mesh!.lineAxis, 0);
  const isTall = (label: string): boolean =>
    pixelsOf(Deno.readFileSync(join(out, `tube_${label}_0000.png`))).height > 800;
  assert.deepEqual(["rho", "flat"].map(isTall), [true, false]);
  await assert.rejects(
    run("blast-3d", { nodes: 4, out, force: true, output: ["png:profile=true"] }),
    /needs a 2D mesh/,
  );
});

testInFolder("an adaptive run writes the same files on two threads when it is stopped and resumed", async (folder) => {
  const [whole, broken] = [join(folder, "whole"), join(folder, "broken")];
  const output = ["vtu:every=0.05", "png:mesh=true,field-lines=true", "history", "report"];
  const probes = join(folder, "points.csv");
  Deno.writeTextFileSync(probes, "x,y\n0.1,0.05\n0.5,-0.5\n");
  const job = (out: string): Job =>
    createJob("rotor", { nodes: 16, adapt: 2, maxNodes: 4000, endTime: 0.1, threads: 2, probes, output, out });
  const { summary } = await launch(job(whole));
  assert.equal((await launch(job(broken), stopAtStep(10))).summary.status, "stopped");
  await launch(resumeJob(broken, {}));
  assertSameResults(broken, whole);

  const { frames, history, configuration } = recordedVariant("", readRecord(whole), summary);
  const pointsIn = (k: number): number =>
    Number(Deno.readTextFileSync(join(whole, `rotor_000${k}.vtu`)).match(/NumberOfPoints="(\d+)"/)![1]);
  assert.deepEqual(frames.map(({ pointCount }) => pointCount), [0, 1, 2].map(pointsIn));
  assert.notEqual(frames[0].pointCount, frames[2].pointCount);
  assert.deepEqual(history.nodes, rowsOf(whole, "history.csv").map(({ nodes }) => nodes));
  assert.ok(new Set(history.nodes).size > 1 && history.nodes.at(-1) === summary.nodes);
  assert.deepEqual([configuration!.adapt, configuration!["max nodes"], configuration!.indicator], [
    "2",
    "4000",
    "error",
  ]);
  assert.equal(figuresOf({ ...summary, nodeSteps: undefined }).nodeSteps, summary.nodes * summary.steps);
});

testInFolder(
  "a probe that just misses the coarsest mesh is kept as it is refined, and one far off is refused",
  async (folder) => {
    const probes = join(folder, "points.csv"), out = join(folder, "out");
    const options = { nodes: 10, adapt: 3, set: { interval: true }, endTime: 0.3, output: ["none"], probes, out };
    Deno.writeTextFileSync(probes, "x\n1.01\n");
    await assert.rejects(run("sod", options), { name: "InputError", message: /line 2.*outside the mesh/ });
    Deno.writeTextFileSync(probes, "x\n1.00009\n");
    await run("sod", options);
    assert.deepEqual(rowsOf(out, "probes.csv").map(({ t, x }) => [t, x]), [[0.3, 1.00009]]);
  },
);
