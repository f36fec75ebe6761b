import assert from "node:assert/strict";
import { scalarField, scalarNames } from "../../../view/derived/fields.ts";
import { assertClose, boxMesh, snapshotOf } from "./synthetic.ts";

Deno.test("components and derived fields are offered where their inputs exist", () => {
  const snapshot = snapshotOf(boxMesh([2]), { rho: () => 1, u: (x) => [3 * x, -4 * x], B: (x) => [1, 2, 2 * x] });
  assert.deepEqual(scalarNames(snapshot).join(), "rho,ux,uy,Bx,By,Bz,speed,magnetic-pressure,schlieren");
  assertClose(scalarField(snapshot, "uy"), [0, -2, -4]);
  assertClose(scalarField(snapshot, "speed"), [0, 2.5, 5]);
  assertClose(scalarField(snapshot, "magnetic-pressure"), [2.5, 3, 4.5]);
  assert.throws(() => scalarField(snapshot, "sped"), { name: "InputError", message: /Did you mean "speed"/ });
  assert.deepEqual(scalarNames(snapshotOf(boxMesh([2]), { q: () => 1 })), ["q"]);
});

Deno.test("a system's own variable wins over a derived field of the same name", () => {
  assertClose(scalarField(snapshotOf(boxMesh([1]), { speed: () => 7, u: () => [1, 0] }), "speed"), [7, 7]);
});

Deno.test("schlieren follows the gradient's length along every axis", () => {
  for (const boxes of [[4], [4, 4], [4, 4, 4]]) {
    for (let axis = 0; axis < boxes.length; axis++) {
      const mesh = boxMesh(boxes, 2, [1, 2, 3]), side = axis + 1;
      const snapshot = snapshotOf(mesh, { rho: (...place) => 1 + Math.max(place[axis], 4 * place[axis] - 1.5 * side) });
      scalarField(snapshot, "schlieren").forEach((value, point) => {
        const share = mesh.points[point * boxes.length + axis] / side;
        if (share !== 0.5) assertClose([value], [Math.exp(share < 0.5 ? -5 / 4 : -5)]);
      });
    }
  }
});

Deno.test("schlieren does not magnify round-off, and keeps NaN local", () => {
  const flat = snapshotOf(boxMesh([4, 4]), { rho: (x) => 1 + 1e-15 * x });
  assert.ok(scalarField(flat, "schlieren").every((value) => value === 1));
  const broken = scalarField(snapshotOf(boxMesh([4]), { rho: (x) => x === 0 ? NaN : x }), "schlieren");
  assert.ok(Number.isNaN(broken[0]));
  assertClose(broken.subarray(2), Array(3).fill(Math.exp(-5)));
});
