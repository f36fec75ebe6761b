import { checkOptions, type Rule, rules } from "../support/options.ts";
import type { BoundaryGroup, Dimension, Mesh, MeshRequest, MeshSource } from "./mesh.ts";

/** The two ends of a side, lowest first. */
export type Extent = readonly [number, number];

/** Options of {@linkcode interval} and {@linkcode strip}. */
export interface IntervalOptions {
  /** The ends, named "left" and "right". */
  x: Extent;
  /** `["x"]` joins the ends. */
  periodic?: readonly "x"[];
}

/** Options of {@linkcode rectangle}. */
export interface RectangleOptions {
  /** The sides "left" and "right". */
  x: Extent;
  /** The sides "bottom" and "top". */
  y: Extent;
  /** The directions in which opposite sides are joined. */
  periodic?: readonly ("x" | "y")[];
  /** How the squares are cut in two. The default, "alternating", favours no direction. */
  diagonals?: "alternating" | "parallel";
}

/** Options of {@linkcode box}. */
export interface BoxOptions {
  /** The faces "left" and "right". */
  x: Extent;
  /** The faces "bottom" and "top". */
  y: Extent;
  /** The faces "back" and "front". */
  z: Extent;
  /** The directions in which opposite faces are joined. */
  periodic?: readonly ("x" | "y" | "z")[];
}

interface Grid {
  extents: readonly Extent[];
  counts: readonly number[];
  periodic: readonly string[];
  alternating: boolean;
}

const AXES = ["x", "y", "z"];
const SIDE_NAMES = [["left", "right"], ["bottom", "top"], ["back", "front"]];
// A block splits into one simplex for each order in which a path along its edges can take the axes.
const AXIS_ORDERS = [[[0]], [[0, 1], [1, 0]], [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]]];

const extent: Rule = {
  expected: "two finite numbers, lowest first, such as [0, 1]",
  accepts: (value) => Array.isArray(value) && value.length === 2 && value.every(Number.isFinite) && value[0] < value[1],
};

function checkGridOptions(name: string, options: object, dimension: number, more: Record<string, Rule> = {}): void {
  const axes = AXES.slice(0, dimension);
  const extents = Object.fromEntries(axes.map((axis) => [axis, extent]));
  checkOptions(name, options, { ...extents, periodic: rules.listOf(rules.oneOf(...axes)), ...more }, axes);
}

function blockCounts(extents: readonly Extent[], { nodes, degree }: MeshRequest): number[] {
  const width = extents[0][1] - extents[0][0];
  return extents.map(([low, high]) => Math.max(1, Math.round((high - low) / width * nodes / degree + 1e-9)));
}

function gridMesh({ extents, counts, periodic, alternating }: Grid): Mesh {
  const dimension = extents.length as Dimension;
  const strides = counts.map((_, axis) => counts.slice(0, axis).reduce((product, count) => product * (count + 1), 1));
  const vertexCount = strides[dimension - 1] * (counts[dimension - 1] + 1);
  const indexAlong = (vertex: number, axis: number): number => Math.floor(vertex / strides[axis]) % (counts[axis] + 1);

  const vertices = new Float64Array(vertexCount * dimension);
  const orders = AXIS_ORDERS[dimension - 1];
  const cells = new Int32Array(counts.reduce((a, b) => a * b) * orders.length * (dimension + 1));
  const sides = extents.map((): number[][] => [[], []]);
  const seams = extents.map((): number[] => []);
  const index = [0, 0, 0];
  let filled = 0;
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    let startsBlock = true, touchesSide = false;
    for (let axis = 0; axis < dimension; axis++) {
      const i = index[axis] = indexAlong(vertex, axis), count = counts[axis];
      vertices[vertex * dimension + axis] = extents[axis][0] * (1 - i / count) + extents[axis][1] * (i / count);
      if (i === 0) seams[axis].push(vertex, vertex + count * strides[axis]);
      startsBlock &&= i < count;
      touchesSide ||= i === 0 || i === count - 1;
    }
    if (!startsBlock) continue;
    for (const order of orders) {
      // Mirroring every second block along each axis keeps the mesh conforming.
      let corner = vertex;
      for (let axis = 0; axis < dimension; axis++) if (alternating && index[axis] % 2) corner += strides[axis];
      cells[filled++] = corner;
      for (const axis of order) {
        cells[filled++] = corner += alternating && index[axis] % 2 ? -strides[axis] : strides[axis];
      }
      if (!touchesSide) continue;
      const cell = Array.from(cells.subarray(filled - dimension - 1, filled));
      sides.forEach((ends, axis) =>
        ends.forEach((facets, end) => {
          const onSide = cell.filter((corner) => indexAlong(corner, axis) === end * counts[axis]);
          if (onSide.length === dimension) facets.push(...onSide);
        })
      );
    }
  }
  const isPeriodic = (axis: number): boolean => periodic.includes(AXES[axis]);
  const boundaries = sides.flatMap((ends, axis): BoundaryGroup[] =>
    isPeriodic(axis)
      ? []
      : ends.map((facets, end) => ({ name: SIDE_NAMES[axis][end], facets: Int32Array.from(facets) }))
  );
  const pairs = seams.filter((_, axis) => isPeriodic(axis)).map((seam) => Int32Array.from(seam));
  return { dimension, vertices, cells, boundaries, periodic: pairs };
}

function gridSource(description: Record<string, unknown>, grid: (request: MeshRequest) => Grid): MeshSource {
  return {
    description,
    estimate(request) {
      const { counts } = grid(request);
      const cells = counts.reduce((a, b) => a * b) * AXIS_ORDERS[counts.length - 1].length;
      return { dimension: counts.length as Dimension, cells, regular: true };
    },
    build: (request) => gridMesh(grid(request)),
  };
}

function evenGrid(extents: Extent[], periodic: readonly string[], alternating: boolean): (r: MeshRequest) => Grid {
  return (request) => ({ extents, counts: blockCounts(extents, request), periodic, alternating });
}

/** A line of equal cells. */
export function interval(options: IntervalOptions): MeshSource {
  checkGridOptions("interval", options, 1);
  return gridSource({ name: "interval", ...options }, evenGrid([options.x], options.periodic ?? [], false));
}

/** A 1D problem on triangles: one cell high, from y = 0, and periodic in y. */
export function strip(options: IntervalOptions): MeshSource {
  checkGridOptions("strip", options, 1);
  const { x, periodic = [] } = options;
  return gridSource({ name: "strip", ...options }, (request) => {
    const [count] = blockCounts([x], request);
    const y: Extent = [0, (x[1] - x[0]) / count];
    return { extents: [x, y], counts: [count, 1], periodic: [...periodic, "y"], alternating: true };
  });
}

/** A rectangle of equal right triangles. */
export function rectangle(options: RectangleOptions): MeshSource {
  checkGridOptions("rectangle", options, 2, { diagonals: rules.oneOf("alternating", "parallel") });
  const { x, y, periodic = [], diagonals } = options;
  return gridSource({ name: "rectangle", ...options }, evenGrid([x, y], periodic, diagonals !== "parallel"));
}

/** A box of equal tetrahedra, six to a cube. */
export function box(options: BoxOptions): MeshSource {
  checkGridOptions("box", options, 3);
  const { x, y, z, periodic = [] } = options;
  return gridSource({ name: "box", ...options }, evenGrid([x, y, z], periodic, false));
}
