import assert from "node:assert/strict";
import { lagrangeElement } from "../../../numerics/fem/element.ts";
import { simplexQuadrature, symmetricQuadrature } from "../../../numerics/fem/quadrature.ts";
import { simplexGeometry } from "../../../numerics/mesh/simplex.ts";
import { assertClose, KINDS } from "./fixtures.ts";

const factorial = (n: number): number => n < 2 ? 1 : n * factorial(n - 1);

Deno.test("quadrature rules integrate every monomial up to their degree", () => {
  for (const { dimension, degree } of KINDS) {
    for (const { points, weights } of [simplexQuadrature, symmetricQuadrature].map((f) => f(dimension, 2 * degree))) {
      for (const powers of lagrangeElement(dimension, degree).lattice.map((index) => index.map((k) => 2 * k))) {
        const sum = points.reduce((s, p, q) => s + weights[q] * p.reduce((m, x, k) => m * x ** powers[k], 1), 0);
        const exact = powers.reduce((m, k) => m * factorial(k), factorial(dimension)) /
          factorial(2 * degree + dimension);
        assertClose([sum], [exact], 1e-14);
      }
    }
  }
});

Deno.test("the basis reproduces a polynomial of its degree, and its derivatives", () => {
  for (const { dimension, degree } of KINDS) {
    const element = lagrangeElement(dimension, degree), point = [0.11, 0.23, 0.37].slice(0, dimension);
    point.unshift(1 - point.reduce((a, b) => a + b));
    const inner = (p: readonly number[]) => p.reduce((sum, x, k) => sum + k * x, 0.5);
    const nodal = element.lattice.map((index) => inner(index.map((k) => k / degree)) ** degree);
    const combine = (basis: number[]) => basis.reduce((sum, value, a) => sum + value * nodal[a], 0);
    assertClose([combine(element.values(point))], [inner(point) ** degree], 1e-12);
    const slopes = point.slice(1).map((_, m) => degree * (m + 1) * inner(point) ** (degree - 1));
    assertClose(element.slopes(point).map(combine), slopes, 1e-11);
  }
});

Deno.test("the sub-cells are equal and fill the element", () => {
  for (const { dimension, degree } of KINDS) {
    const { lattice, subCells } = lagrangeElement(dimension, degree);
    const x = Float64Array.from(lattice.flatMap((index) => index.slice(1)));
    assert.equal(new Set(subCells.map((corners) => corners.toSorted().join())).size, degree ** dimension);
    for (const corners of subCells) {
      const volume = simplexGeometry(dimension, x, Int32Array.from(corners), 0, new Float64Array(9), 0);
      assertClose([Math.abs(volume)], [1 / factorial(dimension)], 1e-14);
    }
  }
});

Deno.test("some high-order nodes have zero or negative lumped mass", () => {
  assert.equal(lagrangeElement(2, 2).weights[0], 0);
  assertClose([lagrangeElement(3, 2).weights[0]], [-1 / 20], 1e-14);
  assert.equal(lagrangeElement(3, 3).weights.filter((weight) => weight === 0).length, 12);
});
