import assert from "node:assert/strict";
import { buildHierarchy } from "../../../../numerics/linalg/multigrid/hierarchy.ts";
import { serial } from "../../../../numerics/parallel/communicator.ts";
import { onThreads } from "../../parallel/on_threads.ts";
import { cycleOnPartitions } from "./cycle_job.ts";
import { assemble, type Grid, noise, partOf } from "./laplacians.ts";
import { convergenceFactor, times, vCycle } from "./v_cycle.ts";

const CASES: Record<string, Grid[]> = {
  "a line": [{ nodes: [600], jitter: 0.5 }],
  "a periodic square": [{ nodes: [36, 36], periodic: true }],
  "a graded, irregular rectangle": [{ nodes: [40, 24], grading: 100, jitter: 0.3, scale: 1e12 }],
  "a strip": [{ nodes: [300, 1], periodic: true, scale: 1e-12 }],
  "a cube": [{ nodes: [8, 8, 8], jitter: 0.3 }],
  "unconnected pieces": [{ nodes: [24, 24], jitter: 0.4 }, { nodes: [2, 2], jitter: 0.4 }, { nodes: [1] }, {
    nodes: [90],
  }],
};
const matrices = Object.values(CASES).map(assemble);

const whole = (grids: Grid[]) => partOf(assemble(grids), 0, () => 0);
const noiseVector = (length: number) => Float64Array.from({ length }, (_, i) => noise(i));
const largest = (values: Float64Array) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

function assertClose(actual: Float64Array, expected: Float64Array, tolerance: number, what = ""): void {
  assert.equal(actual.length, expected.length);
  const difference = largest(actual.map((value, i) => value - expected[i])) / largest(expected);
  assert.ok(difference <= tolerance, `${what} differs by ${difference}`);
}

Object.keys(CASES).forEach((name, index) => {
  Deno.test(`the V-cycle converges on ${name}`, () => {
    const input = partOf(matrices[index], 0, () => 0);
    const factor = convergenceFactor(serial, buildHierarchy(serial, input), noiseVector(input.owned), 15);
    assert.ok(factor < 0.7, `factor ${factor}`);
  });
});

Deno.test("convergence and cost per unknown hardly depend on the mesh size", () => {
  for (const side of [32, 64, 160]) {
    const hierarchy = buildHierarchy(serial, whole([{ nodes: [side, side], periodic: true }]));
    const factor = convergenceFactor(serial, hierarchy, noiseVector(side * side), 15);
    assert.ok(factor < 0.6, `factor ${factor} at ${side}`);
    const entries = hierarchy.levels.reduce((sum, level) => sum + level.matrix.values.length, 0);
    assert.ok(entries < 8 * side * side, `${entries} entries at ${side}`);
  }
});

Deno.test("each level is the Galerkin product of the one above, and knows its largest eigenvalue", () => {
  const { levels } = buildHierarchy(serial, partOf(matrices[2], 0, () => 0));
  assert.ok(levels.length >= 2);
  levels.forEach(({ matrix, inverseDiagonal, owned, largestEigenvalue, restriction, prolongation }, depth) => {
    const coarse = noiseVector(restriction.rowStart.length - 1);
    assertClose(times(prolongation, coarse.map(() => 1)), new Float64Array(owned).fill(1), 1e-14);
    const galerkin = times(restriction, times(matrix, times(prolongation, coarse)));
    if (depth + 1 < levels.length) assertClose(times(levels[depth + 1].matrix, coarse), galerkin, 1e-12);
    let vector: Float64Array = noiseVector(owned), growth = 1;
    for (let step = 0; step < 300; step++) {
      vector = times(matrix, vector).map((value, row) => value * inverseDiagonal[row] / growth);
      growth = largest(vector);
    }
    assert.ok(Math.abs(largestEigenvalue / growth - 1) < 0.06, `${largestEigenvalue} for ${growth}`);
  });
});

Deno.test("a small input is solved exactly, with zero mean on each piece whatever its units", () => {
  const input = whole([{ nodes: [5, 6], jitter: 0.4, scale: 1e-12 }, { nodes: [1] }, { nodes: [20], scale: 1e12 }]);
  const hierarchy = buildHierarchy(serial, input);
  assert.equal(hierarchy.levels.length, 0);
  const exact = noiseVector(input.owned);
  const rhs = times(input.matrix, exact).map((value, row) => value + (row < 30 ? 1e-12 : 1e12));
  for (const piece of [exact.subarray(0, 30), exact.subarray(30, 31), exact.subarray(31)]) {
    const mean = piece.reduce((a, b) => a + b) / piece.length;
    piece.forEach((value, i) => piece[i] = value - mean);
  }
  assertClose(vCycle(serial, hierarchy, rhs), exact, 1e-11);
});

Deno.test("more pieces than the coarsest level has room for still converge", () => {
  const input = whole(new Array(100).fill({ nodes: [3, 2], jitter: 0.4 }));
  assert.ok(convergenceFactor(serial, buildHierarchy(serial, input), noiseVector(input.owned), 8) < 0.6);
});

Deno.test("units only scale the answer", () => {
  const [unit, ...others] = [1, 1e-12, 1e12].map((scale) => {
    const hierarchy = buildHierarchy(serial, whole([{ nodes: [24, 24], scale }]));
    return vCycle(serial, hierarchy, noiseVector(24 * 24)).map((value) => value * scale);
  });
  for (const other of others) assertClose(other, unit, 1e-11);
});

Deno.test("a matrix that is no Laplacian is refused by row", () => {
  for (const change of [1, NaN, Infinity]) {
    const rows = assemble([{ nodes: [100] }]);
    rows[17].set(17, 2 + change);
    assert.throws(() => buildHierarchy(serial, partOf(rows, 0, () => 0)), /Row 17 /);
  }
});

for (const size of [2, 3]) {
  Deno.test(`a cycle on ${size} threads agrees with one thread, however the unknowns are split`, async () => {
    const inputs = [...matrices, assemble([{ nodes: [6, 6] }])];
    const [results] = await onThreads(size, import.meta.resolve("./cycle_job.ts"), cycleOnPartitions, inputs);
    cycleOnPartitions(serial, inputs).forEach(([expected], index) => {
      for (const { sizes, eigenvalues, solution } of results[index]) {
        assert.deepEqual(sizes, expected.sizes);
        eigenvalues.forEach((value, depth) => assert.ok(Math.abs(value - expected.eigenvalues[depth]) < 1e-12));
        assertClose(solution, expected.solution, 1e-10, `case ${index}`);
      }
    });
  });
}
