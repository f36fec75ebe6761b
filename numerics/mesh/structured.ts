import { checkOptions, type Rule, rules } from "../support/options.ts";
import { AXES, cellCountOf, type Grid, gridSlice } from "./grid.ts";
import type { Dimension, MeshRequest, MeshSource } from "./mesh.ts";
import { buildInSlices } from "./slice.ts";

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

/** The rule for an {@linkcode Extent}. */
export const extentRule: Rule = {
  expected: "two finite numbers, lowest first, such as [0, 1]",
  accepts: (value) => Array.isArray(value) && value.length === 2 && value.every(Number.isFinite) && value[0] < value[1],
};

function checkGridOptions(name: string, options: object, dimension: number, more: Record<string, Rule> = {}): void {
  const axes = AXES.slice(0, dimension);
  const extents = Object.fromEntries(axes.map((axis) => [axis, extentRule]));
  checkOptions(name, options, { ...extents, periodic: rules.listOf(rules.oneOf(...axes)), ...more }, axes);
}

function blockCounts(extents: readonly Extent[], { nodes, degree }: MeshRequest): number[] {
  const width = extents[0][1] - extents[0][0];
  return extents.map(([low, high]) => Math.max(1, Math.round((high - low) / width * nodes / degree + 1e-9)));
}

function gridSource(description: Record<string, unknown>, grid: (request: MeshRequest) => Grid): MeshSource {
  return {
    description,
    estimate(request) {
      const { counts } = grid(request);
      return { dimension: counts.length as Dimension, cells: cellCountOf(counts), regular: true };
    },
    build: buildInSlices((request, comm) => gridSlice(grid(request), comm)),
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
