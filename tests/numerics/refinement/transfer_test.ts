import assert from "node:assert/strict";
import * as fc from "fast-check";
import { forEachPoint } from "../../../numerics/fem/geometry.ts";
import { Field } from "../../../numerics/linalg/field.ts";
import { asBase } from "../../../numerics/refinement/hierarchy.ts";
import { leafMesh } from "../../../numerics/refinement/leaf_mesh.ts";
import { RefinedTransfer } from "../../../numerics/refinement/transfer.ts";
import { assertClose, fieldOf, operatorsOn, shaken, unitMesh } from "../fem/fixtures.ts";
import { BASES, changed, CHANGES, refined, unrefined } from "./fixtures.ts";

const sideOf = async (hierarchy, degree) => (
  { hierarchy, operators: await operatorsOn({ description: {}, build: () => leafMesh(hierarchy) }, 1, degree) }
);
const integralOf = ({ weights }, { data }) => weights.reduce((sum, weight, node) => sum + weight * data[node], 0);
const RANGE = { count: 2, of: (u, at) => Float64Array.of(u[at], -u[at]), floor: (_, least) => least - 1e-9 };

function carried(from, to, field, limits?) {
  const result = new Field(to.operators.nodes, 1);
  return { result, isWhole: new RefinedTransfer(from, to).conserve(result, field, limits) };
}

for (const name of ["an interval", "an unstructured mesh with a seam and a hole", "a box with two seams"]) {
  Deno.test(`on ${name}, a transfer keeps polynomials, integrals, and the bounds of a jump of 1000`, async () => {
    const [base, most] = BASES[name], finest = base.dimension === 3 ? 1 : most, axis = Math.min(1, base.dimension - 1);
    const property = fc.asyncProperty(CHANGES, fc.integer({ min: 1, max: 3 }), async (changes, degree) => {
      let from = await sideOf(unrefined(base), degree);
      const polynomial = (x) => 1 + (x[axis] - 0.3) ** degree;
      for (const change of changes) {
        const to = await sideOf(changed(from.hierarchy, change, finest), degree);
        const exact = carried(from, to, fieldOf(from.operators, 1, polynomial)).result;
        assertClose(exact.data, fieldOf(to.operators, 1, polynomial).data, 1e-13);
        const jump = fieldOf(from.operators, 1, (x) => x[axis] + Math.sin(2 * Math.PI * x[0]) / 9 < 0.47 ? 1000 : 1);
        const [free, bounded] = [undefined, RANGE].map((limits) => carried(from, to, jump, limits));
        for (const { result } of [free, ...bounded.isWhole ? [bounded] : []]) {
          assertClose([integralOf(to.operators, result)], [integralOf(from.operators, jump)], 1e-10);
        }
        assert.ok(bounded.result.data.every((value) => value > 1 - 1e-8 && value < 1000 + 1e-8));
        // Only quadratic tetrahedra have nodes of negative weight.
        assert.ok(bounded.isWhole || base.dimension === 3 && degree === 2);
        from = to;
      }
    });
    await fc.assert(property, { seed: 16, numRuns: 8 });
  });
}

Deno.test("a transfer there and back keeps the order of accuracy", async () => {
  const wave = ([x, y]) => 2 + Math.sin(3 * x + 2 * y),
    limits = { ...RANGE, floor: (_, least) => least - 1e-3 * Math.abs(least) };
  async function errorAt(nodes, degree) {
    const base = unrefined(asBase(await shaken(unitMesh(2)).build({ nodes, degree: 1, directory: "" })));
    const [left, right] = await Promise.all(
      [-1, 1].map((side) => sideOf(refined(base, (_, [x]) => side * (x - 0.5) > 0 ? 2 : 0, 2), degree)),
    );
    const { data } =
      carried(right, left, carried(left, right, fieldOf(left.operators, 1, wave), limits).result, limits).result;
    let sum = 0;
    forEachPoint(left.operators, { degree: 2 * degree }, ({ nodes, basis, weight, x, y }) => {
      sum += weight * (basis.reduce((value, part, a) => value + part * data[nodes[a]], 0) - wave([x, y])) ** 2;
    });
    return Math.sqrt(sum);
  }
  for (const degree of [1, 2, 3]) {
    const rate = Math.log2(await errorAt(16, degree) / await errorAt(32, degree));
    assert.ok(rate > degree + 0.7, `degree ${degree}: ${rate}`);
  }
});
