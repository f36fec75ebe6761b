// Boundaries whose data jump, or that a shock meets.
import assert from "node:assert/strict";
import { compressibleEuler, defineScenario, dirichlet, InputError, outflow, rectangle, run, scalarLaw } from "alfven";
import { assertClose, unitMesh } from "../../numerics/fem/fixtures.ts";

const { abs, exp, max, min } = Math;

for (const degree of [1, 2, 3]) {
  Deno.test(`degree ${degree}: a dense jet can be switched on in the middle of a run`, async () => {
    const still = { rho: 1, u: [0, 0], p: 1 }, jet = { rho: 100, u: [3, 0], p: 1 };
    const { summary } = await run(defineScenario({
      name: "late-jet",
      mesh: rectangle({ x: [0, 1], y: [-0.25, 0.25] }),
      nodes: 40,
      degree,
      endTime: 0.2,
      initial: () => still,
      plugins: [
        compressibleEuler({ gamma: 5 / 3 }),
        dirichlet({ on: "left", values: ({ y, t }) => abs(y) < 0.06 && t >= 0.05 ? jet : still }),
        outflow({ on: ["right", "top", "bottom"] }),
      ],
    }));
    assert.ok(summary.min.rho > 0.5 && !summary.interventions["retried steps"], JSON.stringify(summary.min));
  });

  Deno.test(`degree ${degree}: dense gas that flows back in leaves no pit`, async () => {
    const { summary, fields } = await run(defineScenario({
      name: "backflow",
      mesh: unitMesh(2),
      nodes: 24,
      degree,
      endTime: 1,
      initial: ({ x }) => ({ rho: 0.05, u: [0, 0], p: 1 + 0.1 * exp(-100 * (x - 0.5) ** 2) }),
      plugins: [compressibleEuler(), outflow({ on: "all", values: { rho: 1, p: 1 } })],
    }));
    assert.ok(summary.min.rho > 0.044 && max(...fields.rho.data) < 1.05, JSON.stringify(summary.min));
  });

  Deno.test(`degree ${degree}: a shock stays straight along sides whose far field is the interior`, async () => {
    const pressureBehind = async (farField?: "fixed" | "interior") => {
      const { points, fields } = await run(defineScenario({
        name: "along",
        mesh: rectangle({ x: [0, 1], y: [0, 0.5], periodic: farField ? [] : ["y"] }),
        nodes: 60,
        degree,
        endTime: 0.2,
        // A Mach 2 shock, which ends at x = 0.7.
        initial: ({ x }) => x < 0.3 ? { rho: 56 / 15, u: [1.25, 0], p: 4.5 } : { rho: 1.4, u: [0, 0], p: 1 },
        plugins: [
          compressibleEuler({ gamma: 1.4 }),
          dirichlet({ on: ["left", "right"] }),
          ...farField ? [outflow({ on: ["bottom", "top"], farField })] : [],
        ],
      }));
      return fields.p.data.filter((_, i) => abs(points.get(i, 0) - 0.5) < 0.15);
    };
    // The shock leaves ripples of its own, which it has without any sides too.
    const straight = await pressureBehind();
    const bend = async (farField: "fixed" | "interior") =>
      max(...(await pressureBehind(farField)).map((p, i) => abs(p - straight[i]) / 4.5));
    const [interior, fixed] = [await bend("interior"), await bend("fixed")];
    assert.ok(interior < 0.025 && fixed > 0.1, `${interior} against ${fixed}`);
  });

  Deno.test(`degree ${degree}: a pulse of sound leaves through such a side, and little comes back`, async () => {
    for (const dimension of [1, 2]) {
      const { fields } = await run(defineScenario({
        name: "pulse",
        mesh: dimension === 1 ? unitMesh(1) : rectangle({ x: [0, 1], y: [0, 0.2] }),
        nodes: 60,
        degree,
        endTime: 3,
        initial: ({ x }) => ({ rho: 1.4, u: [0, 0], p: 1 + 0.01 * exp(-100 * (x - 0.5) ** 2) }),
        plugins: [compressibleEuler({ gamma: 1.4 }), outflow({ on: "all", farField: "interior" })],
      }));
      assertClose(fields.p.data, fields.p.data.map(() => 1), 1e-3, `${dimension}D`);
    }
  });
}

Deno.test("a far field that is the interior takes no values", () => {
  assert.throws(() => outflow({ on: "all", farField: "interior", values: { p: 1 } }), InputError);
});

Deno.test("with the lumped mass, a jump in the boundary's data keeps the maximum principle", async () => {
  const { fields: { q } } = await run(
    defineScenario({
      name: "front",
      mesh: unitMesh(2),
      nodes: 12,
      endTime: 0.01,
      initial: () => ({ q: 0 }),
      plugins: [
        scalarLaw({ flux: (q) => [q, 0] }),
        dirichlet({ on: "all", values: ({ x, t }) => ({ q: Number(x === 0 && t > 0) }) }),
      ],
    }),
    { viscosity: "first-order", integrator: "euler:mass=lumped", limiter: "none", cfl: 0.1 },
  );
  assertClose([min(...q.data), max(...q.data)], [0, 1], 1e-14);
});
