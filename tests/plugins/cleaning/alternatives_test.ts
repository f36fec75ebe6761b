import assert from "node:assert/strict";
import { box, defineScenario, dirichlet, idealMhd, outflow, rectangle, run } from "alfven";
import { slipWall, unstructuredRectangle } from "alfven";
import { assertClose, KINDS, unitMesh } from "../../numerics/fem/fixtures.ts";

const { cos, exp, PI, sin, sqrt } = Math;
const RIPPLE = 1e-6;
const thinBox = box({ x: [0, 1], y: [0, 1 / 3], z: [0, 1 / 3], periodic: ["x", "y", "z"] });

Deno.test("on Orszag-Tang, projection and GLM hold the divergence below that of no cleaning", async () => {
  for (const degree of [1, 3]) {
    const summaryOf = async (cleaning: string) =>
      (await run("orszag-tang", { cleaning, degree, nodes: 36, threads: 1 })).summary;
    const uncleaned = await summaryOf("none");
    for (const cleaning of ["projection", "glm"]) {
      const { divergence, drift } = await summaryOf(cleaning);
      assert.ok(divergence! < uncleaned.divergence!, `${cleaning}, degree ${degree}: ${divergence}`);
      assert.ok(drift.mass < 1e-13 && drift.energy < 1e-13);
    }
  }
});

/** The largest error, over RIPPLE, in a field along x that varies along x: pure divergence. The sound speed is 1. */
async function rippleError(cleaning: string, kind: typeof KINDS[0], speed: number, shape: (x: number) => number) {
  const { points, fields: { B } } = await run(
    defineScenario({
      name: "ripple",
      mesh: kind.dimension < 3 ? unitMesh(kind.dimension, true) : thinBox,
      endTime: 0.2,
      initial: ({ x }) => ({ rho: 1, u: [speed, 0, 0], p: 0.6, B: [RIPPLE * sin(2 * PI * x), 0, 0] }),
      plugins: [idealMhd({ components: 3 })],
    }),
    { cleaning, viscosity: "none", degree: kind.degree, nodes: 18 },
  );
  return Math.max(
    ...Array.from({ length: B.shape[0] }, (_, i) => Math.abs(B.get(i, 0) / RIPPLE - shape(points.get(i, 0)))),
  );
}

for (const kind of KINDS) {
  Deno.test(`${kind.dimension}D, degree ${kind.degree}: GLM makes waves of divergence, and Powell carries it`, async () => {
    assertClose([await rippleError("glm:damping=0", kind, 0, (x) => sin(2 * PI * x) * cos(2 * PI * 0.2))], [0], 0.03);
    assertClose([await rippleError("powell", kind, 1, (x) => sin(2 * PI * (x - 0.2)))], [0], 0.03);
  });
}

Deno.test("Powell's terms do not conserve energy", async () => {
  const { summary: { drift } } = await run("orszag-tang", { cleaning: "powell", nodes: 24, threads: 1 });
  assert.ok(drift.mass < 1e-13 && drift.energy > 1e-6);
});

for (const condition of [dirichlet, slipWall, outflow]) {
  Deno.test(`GLM removes a monopole and stays quiet on a graded mesh with ${condition.name}`, async () => {
    for (const degree of [1, 3]) {
      const { summary } = await run(
        defineScenario({
          name: "monopole",
          mesh: unstructuredRectangle({ x: [0, 1], y: [0, 1], refine: [{ x: [0, 0.2], y: [0, 0.2], refinement: 2 }] }),
          endTime: 5,
          initial: ({ x, y }) => {
            const bump = 0.4 * exp(-30 * ((x - 0.5) ** 2 + (y - 0.5) ** 2));
            return { rho: 1, u: [0, 0], p: 1, B: [0.5 + bump * (x - 0.5), bump * (y - 0.5)] };
          },
          exact: () => ({ B: [0.5, 0] }),
          plugins: [idealMhd(), condition({ on: "all" })],
        }),
        { cleaning: "glm", degree, nodes: 12 },
      );
      // It starts at 0.06. Between walls its force leaves a true wave, of 0.007 on fine meshes.
      assert.ok(
        summary.errors!.B.Linf < (condition === slipWall ? 0.007 : 0.006),
        `degree ${degree}: ${summary.errors!.B.Linf}`,
      );
    }
  });
}

function channel(length: number, density: number, speed: number) {
  const field = sqrt(density) * speed;
  return defineScenario({
    name: "channel",
    mesh: rectangle({ x: [0, length], y: [0, length], periodic: ["x"] }),
    nodes: 16,
    endTime: 0.3 * length / speed,
    initial: ({ x, y }) => ({
      rho: density,
      u: [speed * cos(PI * y / length), speed * sin(2 * PI * x / length) * sin(PI * y / length)],
      p: field * field,
      B: [field * cos(PI * y / length), 0],
    }),
    plugins: [idealMhd(), slipWall({ on: "all" })],
  });
}

Deno.test("GLM conserves energy between walls, and does not depend on the units", async () => {
  const plain = await run(channel(1, 1, 1), { cleaning: "glm" }),
    scaled = await run(channel(1e6, 1e-12, 1e3), { cleaning: "glm" });
  assert.ok(plain.summary.drift.energy < 1e-13);
  assert.ok(Math.max(...plain.fields.psi.data) > 1e-4);
  for (const name of ["B", "psi"]) {
    assertClose(scaled.fields[name].data.map((b) => b * 1e3), plain.fields[name].data, 1e-9);
  }
});

Deno.test("cleaning is refused for equations without a field", async () => {
  for (const cleaning of ["glm", "powell"]) {
    await assert.rejects(run("sod", { cleaning, threads: 1 }), /no magnetic field/);
  }
});
