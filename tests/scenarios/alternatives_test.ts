import assert from "node:assert/strict";
import { run, type RunOptions } from "alfven";
import { launch } from "../../driver/launch.ts";
import { resumeJob } from "../../driver/resume.ts";
import { solutionOf } from "../../driver/run.ts";
import sedov from "../../scenarios/sedov.ts";
import sod from "../../scenarios/sod.ts";
import { assertClose } from "../numerics/fem/fixtures.ts";

const summaryOf = async (name: string, options: RunOptions) => (await run(name, { threads: 1, ...options })).summary;

Deno.test("Sod's exact solution has the textbook states, and the run is within 6e-3 of it", async () => {
  const at = (x: number) => sod.define().exact!({ x, y: 0, z: 0, t: 0.2 }) as { rho: number; u: number[]; p: number };
  assertClose([at(0.6).p, at(0.6).u[0], at(0.6).rho, at(0.8).rho], [0.30313, 0.92745, 0.42632, 0.26557], 1e-5);
  assert.ok((await summaryOf("sod", { nodes: 720 })).errors!.rho.L1 < 6e-3);
});

for (const [degree, order] of [[1, 1.9], [2, 1.9], [3, 3.6]]) {
  Deno.test(`degree ${degree}: the Alfven wave converges at a rate of at least ${order}`, async () => {
    const errorAt = async (nodes: number) =>
      (await summaryOf("alfven-wave", { degree, nodes, endTime: 0.1 })).errors!.B.L1;
    const rate = Math.log(await errorAt(96) / await errorAt(144)) / Math.log(1.5);
    assert.ok(rate >= order, `rate ${rate}`);
  });

  Deno.test(`degree ${degree}: the double rarefaction stays positive`, async () => {
    const { min } = await summaryOf("double-rarefaction", { degree });
    assert.ok(min.rho > 0 && min.p > 0);
  });

  Deno.test(`degree ${degree}: the field loop comes back, with no warning`, async () => {
    const { errors, warnings } = await summaryOf("field-loop", { degree, nodes: 42, endTime: 1 });
    assert.ok(errors!.B.L1 < 0.5, `error ${errors!.B.L1}`);
    assert.deepEqual(warnings, []);
  });
}

Deno.test("Burgers' shock converges at first order, and the rotation converges", async () => {
  for (const [name, endTime, order] of [["burgers", 0.2, 0.9], ["rotation", 0.25, 0.6]] as const) {
    const errorAt = async (nodes: number) => (await summaryOf(name, { nodes, endTime })).errors!.q.L1;
    const rate = Math.log2(await errorAt(60) / await errorAt(120));
    assert.ok(rate > order, `${name}: rate ${rate}`);
  }
});

const ON_THREADS: [string, RunOptions][] = [
  ["orszag-tang", { viscosity: "entropy", cleaning: "glm", degree: 3 }],
  ["orszag-tang", { viscosity: "classic-residual", cleaning: "powell", degree: 2 }],
  ["rotation", { viscosity: "entropy" }],
];

for (const [name, method] of ON_THREADS) {
  Deno.test(`${name} with ${Object.values(method).join(", ")} is the same on two threads and after a resume`, async () => {
    const options = { ...method, nodes: 18, endTime: 0.1 }, out = await Deno.makeTempDir();
    try {
      const one = await run(name, { ...options, threads: 1, out, output: ["vtu:times=[0.05]"] });
      const two = await run(name, { ...options, threads: 2, out, output: ["vtu:times=[0.05]"], force: true });
      await run(name, { ...options, endTime: 0.05, threads: 1, out, output: ["none"], force: true });
      const resumed = solutionOf((await launch(resumeJob(out, { endTime: 0.1 }), {}, true)).snapshot!);
      for (const [field, { data }] of Object.entries(one.fields)) {
        assertClose(two.fields[field].data, data, 1e-10, field);
        assertClose(resumed.fields[field].data, data, 0, field);
      }
    } finally {
      await Deno.remove(out, { recursive: true });
    }
  });
}

Deno.test("Sedov's exact solution holds the explosion's mass and energy, and the run converges to it", async () => {
  const count = 4000, dr = 0.75 / count;
  let mass = 0, energy = 0;
  for (let r = dr / 2; r < 0.75; r += dr) {
    const { rho, u, p } = sedov.define().exact!({ x: r, y: 0, z: 0, t: 1 }) as { rho: number; u: number[]; p: number };
    mass += 2 * Math.PI * r * dr * rho;
    energy += 2 * Math.PI * r * dr * (p / 0.4 + rho * u[0] ** 2 / 2);
  }
  assertClose([mass, energy], [Math.PI * 0.75 ** 2, 0.311357], 1e-4);
  const [coarse, fine] = [await summaryOf("sedov", { nodes: 30 }), await summaryOf("sedov", { nodes: 60 })];
  assert.ok(fine.errors!.rho.L1 < 0.8 * coarse.errors!.rho.L1 && fine.min.p > 0.9e-6);
});
