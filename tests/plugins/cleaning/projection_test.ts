import assert from "node:assert/strict";
import { defineScenario, idealMhd, projectionCleaning, run } from "alfven";
import { shaken, unitMesh } from "../../numerics/fem/fixtures.ts";

const { PI, sin } = Math;

Deno.test("the projection removes a gradient from B and leaves the rest", async () => {
  for (const [dimension, degree, nodes, tolerance] of [[2, 1, 48, 5e-3], [2, 3, 48, 1e-4], [3, 2, 16, 1e-2]]) {
    const scenario = defineScenario({
      name: "polluted",
      mesh: shaken(unitMesh(dimension, true)),
      nodes,
      degree,
      endTime: 1e-9,
      initial({ x, y }) {
        const gradient = 0.1 * sin(2 * PI * (x + y));
        return { rho: 1, u: [0, 0, 0], p: 1, B: [sin(2 * PI * y) / 4 + gradient, 0.5 + gradient, 0] };
      },
      plugins: [idealMhd({ components: 3 }), projectionCleaning({ cycles: 12 })],
    });
    const { points, fields: { B }, summary } = await run(scenario);
    const solenoidal = Array.from({ length: B.shape[0] }, (_, i) => [sin(2 * PI * points.get(i, 1)) / 4, 0.5, 0]);
    const error = solenoidal.flat().reduce((sum, exact, i) => sum + Math.abs(B.data[i] - exact), 0) / B.shape[0];
    assert.ok(error < tolerance, `${dimension}D P${degree}: ${error}`);
    assert.match(summary.warnings.join(), /far from divergence-free/);
    assert.ok(summary.drift.energy < 1e-14);
  }
});

/** One projection of a field with a ripple of divergence. Returns how far each pressure has moved from 1. */
async function pressureChanges(mesh, degree, energy, { field, ripple }) {
  const scenario = defineScenario({
    name: "rippled",
    mesh,
    nodes: 12,
    degree,
    endTime: 1e-12,
    initial: ({ x }) => ({ rho: 1, u: [0, 0, 0], p: 1, B: [field + ripple * sin(2 * PI * x), 0, 0] }),
    plugins: [idealMhd({ components: 3 }), projectionCleaning({ cycles: 12, energy })],
  });
  const { fields: { p }, summary } = await run(scenario, { limiter: "none" });
  assert.ok(summary.drift.energy < 1e-14, `drift ${summary.drift.energy}`);
  return Array.from(p.data, (value) => Math.abs(value - 1));
}

const strong = { field: 10, ripple: 0.01 }, rough = { field: 0.5, ripple: 0.2 };

// Degree 2 has zero weights on triangles, and negative ones on tetrahedra.
for (const [dimension, degree] of [[2, 1], [2, 2], [2, 3], [3, 2]]) {
  const mesh = shaken(unitMesh(dimension, true));

  Deno.test(`moving the energy spares the gas in a strong field, ${dimension}D P${degree}`, async () => {
    const fixed = Math.max(...await pressureChanges(mesh, degree, "fixed", strong));
    const moved = Math.max(...await pressureChanges(mesh, degree, "moved", strong));
    // With fixed energy the pressure changes by (gamma - 1) B dB.
    assert.ok(Math.abs(fixed / (2 / 3 * strong.field * strong.ripple) - 1) < 0.3, `${fixed}`);
    assert.ok(moved < fixed / 20, `${moved} against ${fixed}`);
  });

  Deno.test(`moving the energy costs no node more than keeping it, ${dimension}D P${degree}`, async () => {
    const fixed = await pressureChanges(mesh, degree, "fixed", rough);
    const moved = await pressureChanges(mesh, degree, "moved", rough);
    assert.ok(Math.max(...moved) > 1e-6);
    assert.ok(moved.every((change, node) => change <= fixed[node] + 1e-9));
  });
}
