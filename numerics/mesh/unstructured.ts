import { describePlace, InputError } from "../support/errors.ts";
import { checkOptions, type Rule, rules } from "../support/options.ts";
import { curvesOn } from "./curves.ts";
import type { Mesh, MeshRequest, MeshSource } from "./mesh.ts";
import { meshQuality } from "./quality.ts";
import { vouchedFor } from "./soundness.ts";
import { edgesOf, type Outline, outlineOf } from "./unstructured/outline.ts";
import { AREA_PER_VERTEX, expectedCells, type Region, resolveHoles } from "./unstructured/region.ts";
import { scatterPoints } from "./unstructured/scatter.ts";
import { smooth } from "./unstructured/smooth.ts";
import { triangulate, type Triangulation } from "./unstructured/triangulate.ts";

/** A circular hole in an unstructured rectangle. */
export interface Hole {
  /** The centre, as [x, y]. */
  readonly center: readonly [number, number];
  /** The radius. The hole must stay clear of the sides and of other holes. */
  readonly radius: number;
  /** The boundary's name: "hole", "hole2", ... by default. Holes with the same name form one boundary. */
  readonly name?: string;
  /** How many times finer the cells are at the hole than far away: 1 by default. */
  readonly refinement?: number;
}

/** A box of finer cells in an unstructured rectangle. */
export interface RefinedBox {
  /** The range in x. */
  readonly x: readonly [number, number];
  /** The range in y. */
  readonly y: readonly [number, number];
  /** How many times finer the cells are in the box than far away. */
  readonly refinement: number;
}

/** The options of `unstructuredRectangle`. */
export interface UnstructuredRectangleOptions {
  /** The range in x, from "left" to "right". */
  readonly x: readonly [number, number];
  /** The range in y, from "bottom" to "top". */
  readonly y: readonly [number, number];
  /** The directions in which opposite sides are glued. */
  readonly periodic?: readonly ("x" | "y")[];
  /** Circular holes. */
  readonly holes?: readonly Hole[];
  /** Boxes of finer cells. */
  readonly refine?: readonly RefinedBox[];
}

const OWNER = "unstructuredRectangle";
const SMALLEST_ANGLE = 20;
const SEEDS = [1, 2, 3, 4];
const MIN_EDGES_PER_SIDE = 3;
/** Lengths below this fraction of the rectangle would drown in the round-off of the triangulation. */
const SMALLEST_FEATURE = 1e-6;

const isPair = (value: unknown): value is [number, number] =>
  Array.isArray(value) && value.length === 2 && value.every(Number.isFinite);
const range: Rule = {
  expected: "[low, high] with low < high",
  accepts: (value) => isPair(value) && value[0] < value[1],
};
const point: Rule = { expected: "a point [x, y]", accepts: isPair };
const list: Rule = { expected: "a list", accepts: Array.isArray };
const refinement: Rule = {
  expected: "a number that is 1 or more",
  accepts: (value) => Number.isFinite(value) && (value as number) >= 1,
};

function checkRectangle(options: UnstructuredRectangleOptions): void {
  const periodic = rules.listOf(rules.oneOf("x", "y"));
  checkOptions(OWNER, options, { x: range, y: range, periodic, holes: list, refine: list }, ["x", "y"]);
  const { x, y, holes = [], refine = [] } = options;
  refine.forEach((box, index) => {
    const owner = `${OWNER} refine box ${index + 1}`;
    checkOptions(owner, box, { x: range, y: range, refinement }, ["x", "y", "refinement"]);
    if (box.x[0] >= x[1] || box.x[1] <= x[0] || box.y[0] >= y[1] || box.y[1] <= y[0]) {
      throw new InputError(`${owner} lies outside the rectangle. Move it inside or remove it.`);
    }
  });
  const smallest = SMALLEST_FEATURE * Math.max(x[1] - x[0], y[1] - y[0]);
  holes.forEach((hole, index) => {
    const owner = `${OWNER} hole ${index + 1}`;
    const allowed = { center: point, radius: rules.above(smallest), name: rules.text, refinement };
    checkOptions(owner, hole, allowed, ["center", "radius"]);
    const { center: [cx, cy], radius } = hole;
    const refuse = (problem: string): never => {
      throw new InputError(`${owner}, at ${describePlace(hole.center)} with radius ${radius}, ${problem}.`);
    };
    if (["", "left", "right", "bottom", "top"].includes(hole.name!)) refuse(`needs a name other than "${hole.name}"`);
    if (Math.min(cx - x[0], x[1] - cx, cy - y[0], y[1] - cy) - radius < smallest) {
      refuse("is not clear of the rectangle's sides. Move or shrink it, or mesh the shape with Gmsh");
    }
    const touched = holes.slice(0, index).findIndex((other) =>
      Math.hypot(cx - other.center[0], cy - other.center[1]) - radius - other.radius < smallest
    );
    if (touched >= 0) refuse(`touches hole ${touched + 1}. Move them apart, or mesh the shape with Gmsh`);
  });
}

/** The shape to mesh, moved to the origin and scaled to unit width, so that the mesh does not depend on units. */
function regionOf(options: UnstructuredRectangleOptions, request: MeshRequest): Region {
  const { x, y, periodic = [], holes = [], refine = [] } = options;
  const unit = x[1] - x[0], height = (y[1] - y[0]) / unit;
  const toX = (value: number): number => Math.min(Math.max((value - x[0]) / unit, 0), 1);
  const toY = (value: number): number => Math.min(Math.max((value - y[0]) / unit, 0), height);
  // Equilateral triangles with this edge have the area of the structured rectangle's cells.
  const requested = request.degree / request.nodes / Math.sqrt(AREA_PER_VERTEX);
  const size = Math.min(requested, Math.min(1, height) / MIN_EDGES_PER_SIDE);
  return resolveHoles({
    width: 1,
    height,
    periodicX: periodic.includes("x"),
    periodicY: periodic.includes("y"),
    size,
    holes: holes.map(({ center, radius, refinement = 1 }) => ({
      x: toX(center[0]),
      y: toY(center[1]),
      radius: radius / unit,
      size: size / refinement,
    })),
    patches: refine.map((box) => ({
      x: [toX(box.x[0]), toX(box.x[1])],
      y: [toY(box.y[0]), toY(box.y[1])],
      size: size / box.refinement,
    })),
  });
}

function assemble(options: UnstructuredRectangleOptions, outline: Outline, triangulation: Triangulation): Mesh {
  const { x, y, periodic = [], holes = [] } = options;
  const { left, right, bottom, top } = outline.sides;
  const vertices = triangulation.points.map((value, index) => (index % 2 === 0 ? x : y)[0] + value * (x[1] - x[0]));
  for (const vertex of right) vertices[2 * vertex] = x[1];
  for (const vertex of top) vertices[2 * vertex + 1] = y[1];

  const chains = new Map(Object.entries(outline.sides).map(([name, chain]) => [name, [chain]]));
  holes.forEach((hole, index) => {
    const name = hole.name ?? (index === 0 ? "hole" : `hole${index + 1}`);
    chains.set(name, [...chains.get(name) ?? [], outline.holes[index]]);
  });
  const pairs = (from: number[], to: number[]): Int32Array => Int32Array.from(from.flatMap((v, i) => [v, to[i]]));
  const arcs = outline.holes.flatMap((chain, k) =>
    chain.slice(1).flatMap((vertex, n) => [chain[n], vertex, ...holes[k].center])
  );
  return {
    dimension: 2,
    vertices,
    ...curvesOn(vertices, { arcs }),
    cells: triangulation.corners,
    boundaries: Array.from(chains, ([name, pieces]) => ({
      name,
      facets: Int32Array.from(pieces.flatMap((chain) => [...edgesOf(chain)])),
    })),
    periodic: [
      ...periodic.includes("x") ? [pairs(left, right)] : [],
      ...periodic.includes("y") ? [pairs(bottom, top)] : [],
    ],
  };
}

/** An unstructured mesh of nearly equilateral triangles on a rectangle, graded towards any holes and refined boxes. */
export function unstructuredRectangle(options: UnstructuredRectangleOptions): MeshSource {
  checkRectangle(options);
  return vouchedFor({
    description: { name: OWNER, ...options },
    estimate: (request) => ({ dimension: 2, cells: expectedCells(regionOf(options, request)) }),
    async build(request: MeshRequest): Promise<Mesh> {
      const region = regionOf(options, request);
      const outline = outlineOf(region);
      let bestAngle = 0;
      for (const seed of SEEDS) {
        const triangulation = await triangulate(region, outline, scatterPoints(region, seed));
        // Higher degrees lose more accuracy to uneven cells, and have far fewer vertices to move for the same nodes.
        smooth(triangulation, region, request.degree);
        const mesh = assemble(options, outline, triangulation);
        const { smallestAngle } = meshQuality(mesh);
        if (smallestAngle! > SMALLEST_ANGLE) return mesh;
        bestAngle = Math.max(bestAngle, smallestAngle!);
      }
      throw new InputError(
        `${OWNER} could not keep every angle above ${SMALLEST_ANGLE} degrees (its best was ${bestAngle.toFixed(1)}). ` +
          "Use more nodes, widen the gaps around the holes, or mesh the shape with Gmsh.",
      );
    },
  });
}
