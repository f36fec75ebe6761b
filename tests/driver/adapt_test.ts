import assert from "node:assert/strict";
import { join } from "node:path";
import { compare, compressibleEuler, converge, defineScenario, interval, refinedRegion, run } from "alfven";
import { createJob } from "../../driver/job.ts";
import { launch } from "../../driver/launch.ts";
import { resumeJob } from "../../driver/resume.ts";
import { changesOf, isConserved, RESTLESS, SCENARIO, solve } from "./adaptive_runs.ts";
import { assertSameResults, PROBES, rowsOf, stopAtStep, summaryOf, testInFolder } from "./trials.ts";

/** On an interval: the longest cell that reaches into a range. */
function spacingWithin({ points: { data: points }, cells: { data: cells } }, from, to) {
  const ends = Array.from({ length: cells.length / 2 }, (_, k) => [points[cells[2 * k]], points[cells[2 * k + 1]]]);
  return Math.max(
    ...ends.filter(([a, b]) => Math.max(a, b) > from && Math.min(a, b) < to).map(([a, b]) => Math.abs(b - a)),
  );
}

Deno.test("a smooth bump crosses the seam on fewer nodes, with nearly the finest mesh's error", async () => {
  for (const degree of [1, 2, 3]) {
    const options = { degree, endTime: 0.4 }, set = { dimension: 1 };
    const { summary } = await solve(set, { ...options, nodes: 30, adapt: 4 });
    const { summary: uniform } = await solve(set, { ...options, nodes: 480 });
    assert.equal(uniform.nodeSteps, 480 * uniform.steps);
    assert.ok(summary.nodeSteps! < 0.6 * uniform.nodeSteps! && isConserved(summary), `${summary.nodeSteps}`);
    assert.ok(summary.errors!.rho.L1 < 1.2 * uniform.errors!.rho.L1, `degree ${degree}: ${summary.errors!.rho.L1}`);
  }
});

Deno.test("Sedov's blast has the finest mesh's error on under half its node-steps", async () => {
  const options = { endTime: 0.2, threads: 1, set: { radius: 0.08 } };
  const { summary } = await run("sedov", { ...options, nodes: 24, adapt: 2 });
  const { summary: uniform } = await run("sedov", { ...options, nodes: 96 });
  assert.ok(summary.nodeSteps! < 0.5 * uniform.nodeSteps! && isConserved(summary), `${summary.nodeSteps}`);
  assert.ok(summary.errors!.rho.L1 < 1.05 * uniform.errors!.rho.L1);
});

Deno.test("Sod's shock, which is faster than any wave at the start, stays on the finest level", async () => {
  const errorOf = async (options) =>
    (await run("sod", { set: { interval: true }, threads: 1, ...options })).summary.errors!.rho.L1;
  assert.ok(await errorOf({ nodes: 45, adapt: 3 }) < 1.03 * await errorOf({ nodes: 360 }));
});

Deno.test("a shock, a contact and a current sheet are all on the finest level, and calm gas is not", async () => {
  const result = await solve({ problem: "features" }, { nodes: 64, adapt: 4, endTime: 0.04 }), finest = 1.001 / 1024;
  const x = result.points.data, rho = result.fields.rho.data;
  const shock = Math.max(...[...x].filter((place, k) => place < 0.5 && rho[k] > 1.5));
  for (const place of [shock, 0.6, 0.85]) {
    assert.ok(spacingWithin(result, place - 0.002, place + 0.002) < finest, `${place}`);
  }
  assert.ok(spacingWithin(result, 0.4, 0.45) > 15 * finest);
});

Deno.test("the first mesh finds a spot between the coarse nodes, and holds its energy", async () => {
  for (const [dimension, nodes, adapt] of [[1, 10, 6], [2, 10, 5]]) {
    const { fields, summary } = await solve({ problem: "spot", dimension }, { nodes, adapt, endTime: 1e-6 });
    assert.ok(Math.max(...fields.p.data) > 99 && summary.nodes < 0.2 * (nodes << adapt) ** dimension);
  }
});

testInFolder("what comes in at a boundary is refined, and its cells are given back when it has left", async (out) => {
  await solve({ problem: "passing" }, { nodes: 32, adapt: 4, endTime: 1.5, out, output: ["history:every-steps=1"] });
  const nodes = rowsOf(out, "history.csv").map(({ nodes }) => nodes);
  assert.deepEqual([nodes[0], nodes.at(-1)], [33, 33]);
  assert.ok(Math.max(...nodes) > 100);
});

Deno.test("mass and energy outlast a thousand changes of mesh across jumps of 1000, within the bounds", async () => {
  const { summary, fields } = await run(RESTLESS, { set: { dimension: 1 }, nodes: 24, adapt: 3, threads: 1 });
  assert.ok(
    changesOf(summary) > 1000 && isConserved(summary),
    `${changesOf(summary)}: ${JSON.stringify(summary.drift)}`,
  );
  assert.ok(
    summary.min.rho > 0.99e-3 && summary.min.p > 0.03 && fields.dye.data.every((c) => Math.abs(c - 0.5) < 0.506),
    JSON.stringify(summary.min),
  );
});

Deno.test("a uniform flow keeps the coarsest mesh", async () => {
  const { summary } = await solve({ problem: "uniform" }, { nodes: 12, degree: 2, adapt: 3, endTime: 1 });
  assert.equal(
    summary.nodeSteps,
    summary.steps * (await solve({}, { nodes: 12, degree: 2, endTime: 1e-3 })).summary.nodes,
  );
});

testInFolder("with every kind of boundary and physics, a stopped run has an unbroken one's bits", async (folder) => {
  for (const degree of [1, 2]) {
    const [whole, broken] = ["whole", "broken"].map((name) => join(folder, name + degree));
    const options = {
      set: { problem: "channel" },
      nodes: 32,
      adapt: 2,
      maxNodes: 1500,
      degree,
      threads: 1,
      probes: PROBES,
      endTime: 0.3,
    };
    const job = (out) => createJob(SCENARIO, { ...options, out, output: ["vtu", "history"] });
    const { summary } = await launch(job(whole));
    assert.ok(summary.status === "finished" && changesOf(summary) >= 2, summary.reason);
    await launch(job(broken), stopAtStep(3));
    await launch(resumeJob(broken, {}), stopAtStep(summary.steps >> 1));
    await launch(resumeJob(broken, {}));
    assertSameResults(broken, whole);
  }
});

Deno.test("three threads agree with one, and share the nodes evenly", async () => {
  const options = { nodes: 16, adapt: 2, degree: 2, endTime: 0.3 }, loads: number[] = [];
  const remeshed = ({ space }) => void loads.push(3 * space.owned / space.whole.nodes);
  const { summary: one } = await solve({}, options);
  const { summary: three } = await launch(createJob(SCENARIO, { ...options, threads: 3 }), { remeshed });
  assert.ok(Math.abs(three.errors!.rho.L1 / one.errors!.rho.L1 - 1) < 0.01 && isConserved(three));
  assert.ok(loads.length > 1 && loads.every((load) => Math.abs(load - 1) < 0.01), `${loads}`);
});

testInFolder("the nodes stay within their cap, which is reported, and a resumed run may have another", async (out) => {
  const options = {
    nodes: 16,
    adapt: 3,
    degree: 2,
    maxNodes: 1000,
    endTime: 0.1,
    out,
    output: ["history:every-steps=1"],
  };
  const { summary } = await solve({}, options), nodes = () => rowsOf(out, "history.csv").map(({ nodes }) => nodes);
  assert.ok(Math.max(...nodes()) <= 1000 && Math.min(...nodes()) > 500, `${nodes()}`);
  assert.ok(summary.interventions["meshes coarser than the indicators asked"] > 0);
  assert.match(summary.warnings[0], /more than 1000 nodes/);
  await launch(resumeJob(out, { maxNodes: 450, endTime: 0.15 }));
  await assert.rejects(launch(resumeJob(out, { maxNodes: 100, endTime: 0.2 })), /coarsest mesh has/);
  assert.ok(nodes().slice(summary.steps + 1).every((count) => count <= 450) && isConserved(summaryOf(out)));
});

Deno.test("under a tight cap the finest cells still follow the flow, however many levels there are", async () => {
  const errorOf = async (options) =>
    (await run("sod", { set: { interval: true }, threads: 1, ...options })).summary.errors!.rho.L1;
  assert.ok(await errorOf({ nodes: 16, adapt: 12, maxNodes: 60 }) < 0.75 * await errorOf({ nodes: 60 }));
});

testInFolder("a jump that no wave moves is refined, and its run resumes", async (out) => {
  const { summary } = await solve({ problem: "still" }, { nodes: 20, adapt: 3, out, output: ["none"] });
  assert.ok(summary.nodes > 30);
  assert.equal((await launch(resumeJob(out, { endTime: 1 }))).summary.status, "finished");
});

Deno.test("converge takes the finest spacing for its rates", async () => {
  const { rows } = await converge("sod", { set: { interval: true }, nodes: [16, 32], adapt: 3 });
  assert.deepEqual(rows.map(({ spacing }) => Math.round(1 / spacing!)), [128, 256]);
  assert.ok(Math.abs(rows[1].rates!.rho.L1! - 0.9) < 0.2, JSON.stringify(rows[1].rates));
});

const line = (options, ...plugins) =>
  run(
    defineScenario({
      name: "line",
      mesh: interval({ x: [0, 1], periodic: ["x"] }),
      nodes: 16,
      endTime: 0.2,
      initial: () => ({ rho: 1, u: [1, 0], p: 1 }),
      plugins: [compressibleEuler(), ...plugins],
    }),
    options,
  );

Deno.test("fixed regions get their levels from the start, however small they are, and never change", async () => {
  const regions = [
    refinedRegion({ x: [0.2, 0.201] }),
    refinedRegion({ where: ({ x }) => Math.abs(x - 0.7) < 0.1, level: 1 }),
  ];
  const result = await line({ adapt: 5 }, ...regions);
  assert.deepEqual([[0.2, 0.201], [0.6, 0.8], [0.9, 1]].map(([from, to]) => 1 / spacingWithin(result, from, to)), [
    512,
    32,
    16,
  ]);
  assert.ok(changesOf(result.summary) === 0 && result.summary.nodes < 60);
  assert.match((await line({ adapt: 5, maxNodes: 25 }, ...regions)).summary.warnings[0], /more than 25 nodes/);
  assert.equal((await line({ adapt: 0 }, ...regions)).summary.nodes, 16);
  assert.match((await line({ adapt: 1 }, refinedRegion({ x: [2, 3] }))).summary.warnings[0], /holds no node/);
});

Deno.test("compare swaps indicators and levels", async () => {
  const { variants } = await compare("sod", {
    set: { interval: true },
    nodes: 40,
    adapt: [0, 3],
    indicator: ["error", "jump"],
  });
  assert.deepEqual(variants.map(({ label }) => label.slice(-1)), ["3", "3", "0", "0"]);
  assert.notEqual(variants[0].summary!.nodeSteps, variants[1].summary!.nodeSteps);
  assert.ok(variants[1].error! < variants[2].error! / 4);
});

Deno.test("what cannot adapt is refused with its cause, and runs as before without", async () => {
  const released = { name: "released", role: "physics", setup: () => ({}) };
  await assert.rejects(line({ adapt: 1 }, released), {
    name: "InputError",
    message: /--adapt.*"released".*remeshable/,
  });
  assert.equal((await line({}, released)).summary.status, "finished");
  const asker = { name: "asker", role: "physics", remeshable: true, setup: () => ({ remesh() {} }) };
  await assert.rejects(line({ adapt: 1 }, asker), /"asker" and --adapt both change/);
  await assert.rejects(line({ adapt: 1.5 }), /adapt.*whole number/);
  await assert.rejects(line({ indicator: "jump" }), /as in --adapt 3/);
  await assert.rejects(line({ adapt: 1, maxNodes: 10 }), /has 16 nodes, more than --max-nodes 10/);
  await assert.rejects(line({ adapt: 1, indicator: "jump:field=rh" }), /Did you mean "rho"/);
  await assert.rejects(line({ adapt: 1, indicator: "region" }), /say where/);
  await assert.rejects(line({ adapt: 1, indicator: "region:z=[0,1]" }), /1D mesh has no z/);
  await assert.rejects(line({ adapt: 0, indicator: "eror" }), /Did you mean "error"/);
  const indicator = (hooks) => ({ name: "mine", role: "indicator", setup: () => hooks });
  await assert.rejects(line({ adapt: 1 }, indicator({ indicate: (wanted) => wanted.fill(NaN) })), /"mine".*NaN at/);
  await assert.rejects(line({ adapt: 1 }, indicator({ indicate: () => JSON.parse("") })), /"mine", in indicate/);
  await assert.rejects(line({ adapt: 1 }, indicator({})), /"mine".*hook indicate/);
});
