import assert from "node:assert/strict";
import { Operators } from "../../../numerics/fem/operators.ts";
import { buildSpace } from "../../../numerics/fem/space.ts";
import { asSlice } from "../../../numerics/mesh/slice.ts";
import { Heap } from "../../../numerics/kernels/heap.ts";
import { Field } from "../../../numerics/linalg/field.ts";
import type { MeshSource } from "../../../numerics/mesh/mesh.ts";
import { box, interval, rectangle } from "../../../numerics/mesh/structured.ts";
import { noise } from "../../../numerics/support/noise.ts";
import { serial } from "../../../numerics/parallel/communicator.ts";

const unit = [0, 1] as const;

/** Each dimension with each degree. */
export const KINDS = [1, 2, 3].flatMap((dimension) => [1, 2, 3].map((degree) => ({ dimension, degree })));

/** The unit interval, square or cube. */
export function unitMesh(dimension: number, periodic = false): MeshSource {
  if (dimension === 1) return interval({ x: unit, periodic: periodic ? ["x"] : [] });
  if (dimension === 2) return rectangle({ x: unit, y: unit, periodic: periodic ? ["x", "y"] : [] });
  return box({ x: unit, y: unit, z: unit, periodic: periodic ? ["x", "y", "z"] : [] });
}

/** The same mesh with its inner vertices moved at random, so that no two cells are alike. */
export function shaken(source: MeshSource): MeshSource {
  return {
    ...source,
    async build(request) {
      const mesh = await source.build(request), d = mesh.dimension, reach = 0.18 * request.degree / request.nodes;
      const isInner = (v: number) => mesh.vertices.subarray(v * d, (v + 1) * d).every((x) => x > 0 && x < 1);
      const vertices = mesh.vertices.map((x, i) => isInner(Math.floor(i / d)) ? x + reach * random(i) : x);
      return { ...mesh, vertices };
    },
  };
}

export function random(i: number, seed = 0): number {
  return noise({ x: i, y: 0, z: 0 }, seed);
}

export async function operatorsOn(source: MeshSource, cellsAcross: number, degree: number): Promise<Operators> {
  const mesh = await source.build({ nodes: cellsAcross * degree, degree, directory: "." });
  return new Operators(buildSpace(asSlice(mesh), degree, serial), await Heap.create(), serial);
}

/** A field with `value(coordinates, component, node)` at each node. */
export function fieldOf(operators: Operators, width: number, value: (x: number[], c: number, node: number) => number) {
  const field = new Field(operators.nodes, width), { dimension: d, coordinates, total } = operators.space;
  for (let node = 0; node < total; node++) {
    const x = [...coordinates.subarray(node * d, (node + 1) * d)];
    for (let c = 0; c < width; c++) field.view.set(node, c, value(x, c, node));
  }
  return field;
}

export function randomField(operators: Operators, width: number, seed: number): Field {
  return fieldOf(operators, width, (_, c, node) => random(node * width + c, seed));
}

export function assertClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance: number, what = "") {
  assert.equal(actual.length, expected.length, what);
  for (let i = 0; i < actual.length; i++) {
    assert.ok(Math.abs(actual[i] - expected[i]) <= tolerance, `${what} [${i}]: ${actual[i]} is not ${expected[i]}`);
  }
}
