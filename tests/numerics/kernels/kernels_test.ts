// Each kernel against a plain loop. The large meshes have enough equal rows to reach the unrolled code.
import assert from "node:assert/strict";
import { cellResidual } from "../../../numerics/fem/cell_residual.ts";
import { symmetricQuadrature } from "../../../numerics/fem/quadrature.ts";
import { statisticsMeter } from "../../../numerics/fem/statistics.ts";
import { Field } from "../../../numerics/linalg/field.ts";
import { type Matrix, multiplyEach, multiplySum } from "../../../numerics/linalg/matrix.ts";
import { findRowRuns } from "../../../numerics/linalg/row_runs.ts";
import { assertClose, fieldOf, KINDS, operatorsOn, random, randomField, shaken, unitMesh } from "../fem/fixtures.ts";

function rowOf({ pattern: { start, columns } }: Matrix, row: number): number[] {
  return [...columns.subarray(start[row], start[row + 1])];
}

function product(matrix: Matrix, x: Field, row: number, c: number): number {
  return rowOf(matrix, row).reduce((sum, column, k) => sum + matrix.value(row, k) * x.view.get(column, c), 0);
}

for (
  const [dimension, across, degree, widths] of [[2, 66, 1, [1, 6]], [2, 27, 3, [2]], [3, 2, 2, [1, 3, 8, 11]]] as const
) {
  for (const width of widths) {
    Deno.test(`sparse kernels: ${dimension}D P${degree}, ${width} components`, async () => {
      const operators = await operatorsOn(unitMesh(dimension), across, degree), [a, b] = operators.derivative;
      const [x, w, z, y, other] = [1, 2, 3, 4, 5].map((seed) => randomField(operators, width, seed));
      const expect = (actual: Field, plain: (row: number, c: number) => number, what: string) =>
        assertClose(actual.data, fieldOf(operators, width, (_, c, row) => plain(row, c)).data, 1e-14, what);

      a.multiply(y, x, 2);
      expect(y, (i, c) => 2 * product(a, x, i, c), "assign");
      multiplySum(y, [a, b], [x, w], -3, z);
      expect(y, (i, c) => z.view.get(i, c) - 3 * (product(a, x, i, c) + product(b, w, i, c)), "add");
      const scale = randomField(operators, 1, 6).data;
      a.relax(y, x, z, scale, 0.5);
      expect(y, (i, c) => x.view.get(i, c) + 0.5 * scale[i] * (z.view.get(i, c) - product(a, x, i, c)), "relax");
      multiplyEach([y, other], [a, b], x);
      expect(y, (i, c) => product(a, x, i, c), "first of each");
      expect(other, (i, c) => product(b, x, i, c), "second of each");

      const patch = (i: number, c: number) => rowOf(a, i).map((j) => x.view.get(j, c));
      a.pattern.overPatches("max", y, x);
      expect(y, (i, c) => Math.max(...patch(i, c)), "max");
      a.pattern.overPatches("range", y, x);
      expect(y, (i, c) => Math.max(...patch(i, c)) - Math.min(...patch(i, c)), "range");
    });
  }
}

Deno.test("on a grid, the common rows of a derivative skip their zeros", async () => {
  for (const regular of [true, false]) {
    const [matrix] = (await operatorsOn(regular ? unitMesh(2) : shaken(unitMesh(2)), 66, 1)).derivative;
    const { kinds } = findRowRuns(matrix.pattern.start, [matrix]);
    const entries = kinds.map(({ length, twins: [twins] }) => twins?.filter((first) => first >= 0).length ?? length);
    assert.deepEqual(entries.toSorted(), regular ? [2, 6] : [5, 9]);
  }
});

Deno.test("vector kernels", async () => {
  const operators = await operatorsOn(shaken(unitMesh(2)), 4, 1), nodes = [...Array(operators.space.total).keys()];
  for (const width of [1, 2, 5]) {
    const [x, z, y] = [1, 2, 3].map((seed) => randomField(operators, width, seed));
    y.combine([2, x], [-3, z]);
    assertClose(y.data, x.data.map((value, i) => 2 * value - 3 * z.data[i]), 1e-15);
    assertClose([x.dot(z)], [x.data.reduce((sum, value, i) => sum + value * z.data[i], 0)], 1e-13);
    const { mean, highest, lowest } = statisticsMeter(operators, x)(x);
    for (let c = 0; c < width; c++) {
      const values = nodes.map((i) => x.view.get(i, c));
      const plain = [
        values.reduce((s, v, i) => s + v * operators.weights[i], 0),
        Math.max(...values),
        Math.min(...values),
      ];
      assertClose([mean[c], highest[c], lowest[c]], plain, 1e-15);
    }
    y.clear();
    assert.ok(y.data.every((value) => value === 0));
  }
  const x = randomField(operators, 5, 1), result = new Field(operators.nodes, 1);
  assert.throws(() => result.combine([1, x]), /differ in width/);
});

Deno.test("assembly, with and without rows that share their values", async () => {
  for (const regular of [true, false]) {
    const operators = await operatorsOn(regular ? unitMesh(2) : shaken(unitMesh(2)), 16, 2);
    const { cellNodes, element: { size }, total } = operators.space, volumes = operators.cellVolumes;
    const reference = Array.from({ length: size * size }, (_, i) => random(i));
    const matrix = operators.assemble([[reference, (cell) => volumes[cell]]]), x = randomField(operators, 1, 1);
    const expected = new Float64Array(total), actual = new Field(operators.nodes, 1);
    volumes.forEach((volume, cell) =>
      reference.forEach((entry, i) =>
        expected[cellNodes[cell * size + Math.floor(i / size)]] += volume * entry *
          x.data[cellNodes[cell * size + i % size]]
      )
    );
    matrix.multiply(actual, x);
    assertClose(actual.data, expected, 1e-15);
    assert.equal(matrix.values.length < matrix.pattern.columns.length / 4, regular);
  }
});

Deno.test("the residual's integrals", async () => {
  for (const { dimension: d, degree } of KINDS) {
    const operators = await operatorsOn(shaken(unitMesh(d)), 2, degree), { element, cellNodes } = operators.space;
    const width = 1 + degree % 3,
      [rate, actual, ...flux] = [1, 2, 3, 4, 5].map((seed) => randomField(operators, width, seed));
    const expected = new Field(operators.nodes, width), { points, weights } = symmetricQuadrature(d, 2 * degree);
    points.forEach((point, q) => {
      const values = element.values(point), slopes = element.slopes(point);
      operators.cellVolumes.forEach((volume, cell) => {
        const nodes = cellNodes.subarray(cell * element.size, (cell + 1) * element.size);
        for (let c = 0; c < width; c++) {
          let residual = 0;
          nodes.forEach((node, a) => {
            residual += values[a] * rate.view.get(node, c);
            for (let m = 0; m < d; m++) {
              for (let axis = 0; axis < d; axis++) {
                residual += slopes[m][a] * operators.cellGradients[(cell * d + m) * d + axis] *
                  flux[axis].view.get(node, c);
              }
            }
          });
          nodes.forEach((node, a) =>
            expected.data[node * rate.stride + c] += volume * weights[q] * values[a] * Math.abs(residual)
          );
        }
      });
    });
    cellResidual(operators, rate, "basis")(actual, rate, flux.slice(0, d));
    assertClose(actual.data, expected.data, 1e-13, `${d}D P${degree}`);

    // The flux (x, 0, 0) and the rate -3 leave a residual of size 2, which each sub-mesh patch gets its share of.
    const uniform = fieldOf(operators, 1, () => -3), shares = new Field(operators.nodes, 1);
    const linear = operators.derivative.map((_, axis) => fieldOf(operators, 1, ([x]) => axis === 0 ? x : 0));
    cellResidual(operators, uniform, "sub-mesh")(shares, uniform, linear);
    assertClose(shares.data, operators.subMesh.mass.map((mass) => 2 * mass), 1e-13);
  }
});
