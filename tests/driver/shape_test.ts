import assert from "node:assert/strict";
import { join } from "node:path";
import * as alfven from "alfven";
import { createJob } from "../../driver/job.ts";
import { launch } from "../../driver/launch.ts";
import { resumeJob } from "../../driver/resume.ts";
import { assertSound, SHAPED, solve } from "./shaped_runs.ts";
import { assertSameResults, rowsOf, stopAtStep, testInFolder } from "./trials.ts";

const { annulus, compressibleEuler, defineScenario, disc, mapped, rectangle, run, slipWall } = alfven;
const { hypot, PI, sin } = Math, UNIT = [0, 1] as const, SQUARE = rectangle({ x: UNIT, y: UNIT });

const atRest = (mesh, more = {}) =>
  defineScenario({
    ...{ name: "rest", mesh, nodes: 12, degree: 3, endTime: 1e-4, initial: () => ({ rho: 1, u: [0, 0], p: 1 }) },
    plugins: [compressibleEuler(), slipWall({ on: "all" })],
    ...more,
  });
const refuses = (scenario, message) => assert.rejects(run(scenario, { threads: 1 }), { name: "InputError", message });

for (
  const [mesh, revolved, degree] of [["annulus", false, 3], ["cone", true, 1], ["sphere", true, 3], ["bent", true, 2]]
) {
  Deno.test(`a uniform state stays, and a blast conserves: ${mesh}, degree ${degree}`, () =>
    assertSound({ mesh, revolved }, { degree }));
}

Deno.test("volumes are those of the curved domain, and in r-z of the solid of revolution", async () => {
  const volumeOf = async (mesh, more = {}) => (await run(atRest(mesh, more), { threads: 1 })).summary.volume;
  assert.ok(Math.abs(await volumeOf(annulus({ radii: [1, 2] })) / (3 * PI) - 1) < 2e-5);
  const torus = await volumeOf(disc({ radius: 1, center: [3, 0] }), { geometry: "axisymmetric", nodes: 24 });
  assert.ok(Math.abs(torus / (6 * PI * PI) - 1) < 2e-5);
});

testInFolder("a probe between a curved wall and its chord is read, and one beyond the wall is refused", async (out) => {
  const probes = join(out, "at.csv"),
    scenario = atRest(disc({ radius: 1 }), { initial: ({ x }) => ({ rho: 2 + x, u: [0, 0], p: 1 }) });
  const points = Array.from({ length: 40 }, (_, k) => [0.9999 * Math.cos(k), 0.9999 * sin(k)]);
  Deno.writeTextFileSync(probes, ["x,y", ...points].join("\n"));
  await run(scenario, { out: join(out, "run"), probes, output: ["none"], threads: 1 });
  const rows = rowsOf(join(out, "run"), "probes.csv");
  assert.ok(rows.length >= 40 && rows.every(({ x, rho }) => Math.abs(rho - 2 - x) < 1e-10));
  Deno.writeTextFileSync(probes, "x,y\n0.71,0.71");
  await assert.rejects(run(scenario, { out: join(out, "other"), probes, threads: 1 }), /outside the mesh/);
});

Deno.test("a stretched interval carries a wave at every degree", async () => {
  const exact = ({ x, t = 0 }) => ({ rho: 2 + sin(2 * PI * (x - t)), u: [1, 0], p: 1 });
  const mesh = mapped(alfven.interval({ x: UNIT, periodic: ["x"] }), ({ x }) => [x + 0.1 * sin(2 * PI * x)]);
  const scenario = atRest(mesh, { nodes: 60, endTime: 0.5, initial: exact, exact, plugins: [compressibleEuler()] });
  for (const [k, most] of [8e-4, 3e-4, 3e-5].entries()) {
    const { errors, drift } = (await run(scenario, { degree: k + 1, threads: 1 })).summary;
    assert.ok(errors!.rho.L1 < most && drift.mass < 1e-13, `${errors!.rho.L1}`);
  }
});

Deno.test("a mesh whose vertices a user has moved loses its curves, and a mapped one keeps them", async () => {
  const round = disc({ radius: 1 }),
    volumeOf = async (mesh) => (await run(atRest(mesh), { threads: 1 })).summary.volume;
  async function build(request) {
    const mesh = await round.build(request);
    return { ...mesh, vertices: mesh.vertices.map((x) => 2 * x + 5) };
  }
  // A polygon of twelve sides.
  assert.ok(Math.abs(await volumeOf({ ...round, build }) - 12) < 1e-12);
  assert.ok(Math.abs(await volumeOf(mapped(round, ({ x, y }) => [2 * x + 5, -2 * y])) / (4 * PI) - 1) < 1e-4);
});

Deno.test("a mesh that cannot be used is refused with its place", async () => {
  const revolved = { geometry: "axisymmetric" }, channel = rectangle({ x: UNIT, y: UNIT, periodic: ["x"] });
  for (const degree of [1, 3]) {
    await refuses(
      atRest(mapped(SQUARE, ({ x, y }) => [x + 0.3 * sin(6 * x), y]), { degree }),
      /folds over at \(x, y\) = \(0\.[45]/,
    );
  }
  await refuses(
    atRest(mapped(SQUARE, ({ x, y }) => [Math.log(x), y])),
    /map gives \[ ?-Infinity, 0 ?\] at \(x, y\) = \(0, 0\)/,
  );
  await refuses(atRest(mapped(channel, ({ x, y }) => [x, y * (1 + x)])), /periodic side at .* is not a shifted copy/);
  await refuses(atRest(disc({ radius: 1, center: [0.9, 0] }), revolved), /negative radius at \(x, y\) = \(-0\./);
  await refuses(atRest(channel, revolved), /cannot be periodic in it/);
  await refuses(atRest(alfven.interval({ x: UNIT }), revolved), /needs a 2D mesh/);
  assert.throws(() => atRest(SQUARE, { geometry: "cylindrical" }).define(), /"axisymmetric"/);
});

Deno.test("equations without hoop terms are refused in r-z, by name", async () => {
  const { system, ...gas } = compressibleEuler();
  const flat = { ...gas, name: "flat-gas", system: (d) => ({ ...system!(d), hoop: undefined }) };
  await refuses(atRest(SQUARE, { geometry: "axisymmetric", plugins: [flat] }), /"flat-gas" have no terms/);
});

Deno.test("the axis needs no condition, and takes none", async () => {
  const initial = ({ x, y }) => ({ rho: 1, u: [0, 0], p: 1 + Math.exp(-20 * (x * x + (y - 0.5) ** 2)) });
  const walls = slipWall({ on: ["right", "top", "bottom"] }), results = [];
  for (const onAxis of [[], [alfven.dirichlet({ on: "left" })]]) {
    const plugins = [compressibleEuler(), walls, ...onAxis];
    results.push(
      await run(atRest(SQUARE, { geometry: "axisymmetric", initial, plugins, endTime: 0.1 }), { threads: 1 }),
    );
  }
  const [{ points, fields }, other] = results;
  assert.deepEqual(other.fields.p.data, fields.p.data);
  for (let i = 0; i < points.shape[0]; i++) if (points.get(i, 0) === 0) assert.equal(fields.u.get(i, 0), 0);
});

Deno.test("new nodes land on the circle, and changes of mesh keep a uniform state and the totals", async () => {
  const set = { mesh: "sphere", revolved: true, isRestless: true }, options = { nodes: 6, adapt: 2, degree: 1 };
  await assertSound(set, options, 1e-10);
  const plugins = [compressibleEuler(), slipWall({ on: "all" }), alfven.refinedRegion({ x: [-1, 1] })];
  const { points, summary } = await run(atRest(disc({ radius: 1 }), { plugins }), { ...options, threads: 1 });
  const radii = Array.from({ length: points.shape[0] }, (_, i) => hypot(points.get(i, 0), points.get(i, 1)));
  assert.equal(radii.filter((radius) => Math.abs(radius - 1) < 1e-14).length, 4 * 18);
  assert.ok(Math.abs(summary.volume - PI) < 1e-10);
});

for (const mesh of ["sphere", "bent"]) {
  testInFolder(`a run in r-z resumes to the bit, and two threads agree with one: ${mesh}`, async (folder) => {
    const [whole, broken] = ["whole", "broken"].map((name) => join(folder, name)), set = { mesh, revolved: true };
    const job = (out) => createJob(SHAPED, { set, degree: 3, threads: 1, output: ["vtu", "history"], out });
    await launch(job(whole));
    await launch(job(broken), stopAtStep(2));
    await launch(resumeJob(broken, {}));
    assertSameResults(broken, whole);
    const { summary: one } = await solve(set, { degree: 3 });
    const { summary: two } = await solve(set, { degree: 3, threads: 2 });
    assert.ok(two.steps === one.steps && Math.abs(two.min.p / one.min.p - 1) < 1e-6, `${two.min.p}, ${one.min.p}`);
  });
}
