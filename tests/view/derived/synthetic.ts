import type { Dimension } from "../../../numerics/mesh/mesh.ts";
import type { Snapshot, SnapshotMesh } from "../../../numerics/fem/snapshot.ts";

/** A field as a formula of position. */
export type Formula = (x: number, y: number, z: number) => number | number[];

const AXIS_ORDERS = {
  1: [[0]],
  2: [[0, 1], [1, 0]],
  3: [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]],
};

/** Every list of whole numbers below `limits`, the first varying fastest. */
function indices(limits: number[]): number[][] {
  return limits.reduce<number[][]>(
    (lists, limit) => [...Array(limit).keys()].flatMap((i) => lists.map((list) => [...list, i])),
    [[]],
  );
}

/** A box from the origin, with `boxes` elements along each axis cut into simplices of both orientations. */
export function boxMesh(boxes: number[], degree = 1, sides: number[] = [1, 1, 1]): SnapshotMesh {
  const dimension = boxes.length as Dimension;
  const nodes = boxes.map((count) => count * degree + 1);
  const strides = [1, nodes[0], nodes[0] * nodes[1]];
  const lattice = indices(Array(dimension + 1).fill(degree + 1)).filter((weights) => sum(weights) === degree);
  const simplices = (size: number): number[][] =>
    indices(nodes.map((count) => (count - 1) / size)).flatMap((box) =>
      AXIS_ORDERS[dimension].map((order) => {
        let corner = sum(box.map((i, axis) => i * size * strides[axis]));
        return [corner, ...order.map((axis) => corner += size * strides[axis])];
      })
    );
  return {
    dimension,
    degree,
    lattice,
    points: Float64Array.from(indices(nodes).flatMap((node) => node.map((i, k) => sides[k] * i / (nodes[k] - 1)))),
    cells: Int32Array.from(simplices(1).flat()),
    elements: Int32Array.from(
      simplices(degree).flatMap((corners) => lattice.map((point) => sum(point.map((w, k) => w * corners[k])) / degree)),
    ),
  };
}

/** A degree-1 mesh without the cells whose centres are in `hole`. */
export function withHole(mesh: SnapshotMesh, hole: (x: number, y: number, z: number) => boolean): SnapshotMesh {
  const { dimension, points } = mesh;
  const kept = rowsOf(mesh.cells, dimension + 1).filter((cell) => {
    const [x, y, z] = [0, 1, 2].map((axis) => sum(cell.map((node) => points[node * dimension + axis])) / cell.length);
    return !hole(x, y, z);
  });
  const cells = Int32Array.from(kept.flat());
  return { ...mesh, cells, elements: cells };
}

/** The formulas at the points of a mesh. */
export function snapshotOf(mesh: SnapshotMesh, formulas: Record<string, Formula>, time = 0.25): Snapshot {
  const places = rowsOf(mesh.points, mesh.dimension);
  const fields = Object.entries(formulas).map(([name, formula]) => {
    const values = Float64Array.from(places.flatMap(([x, y = 0, z = 0]) => formula(x, y, z)));
    return { name, components: values.length / places.length, values };
  });
  return { time, mesh, fields };
}

/** A flat array in rows. */
export function rowsOf(values: Float64Array | Int32Array, width: number): number[][] {
  return Array.from(
    { length: values.length / width },
    (_, row) => [...values.subarray(row * width, (row + 1) * width)],
  );
}

/** The sum of a list. */
export function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** Throws unless the lists agree within `tolerance`. */
export function assertClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 1e-12): void {
  if (actual.length !== expected.length) throw new Error(`${actual.length} values in place of ${expected.length}`);
  for (let i = 0; i < actual.length; i++) {
    if (!(Math.abs(actual[i] - expected[i]) <= tolerance)) {
      throw new Error(`Value ${i} is ${actual[i]} in place of ${expected[i]}`);
    }
  }
}
