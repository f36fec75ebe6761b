import { InputError } from "../../numerics/support/errors.ts";
import { checkOptions, quote, type Rule, rules } from "../../numerics/support/options.ts";
import type { Snapshot, SnapshotField, SnapshotMesh } from "../../numerics/fem/snapshot.ts";
import { elementFinder } from "./elements.ts";
import { scalarField } from "./fields.ts";
import { finiteExtent } from "./geometry.ts";
import { PointLocator } from "../../numerics/mesh/locator.ts";

/** A node closer to a plane than this fraction of the mesh's depth lies in it. */
const IN_PLANE = 1e-10;

/** A plane normal to a coordinate axis. */
export interface Plane {
  /** The normal. */
  readonly axis: "x" | "y" | "z";
  /** The position along the normal. The default is the middle of the mesh. */
  readonly at?: number;
}

/** The rule for an option that holds a `Plane`. */
export const planeRule: Rule = {
  expected: '{ axis: "x", "y" or "z", at?: a number }',
  accepts(value): boolean {
    const { axis, at = 0, ...others } = Object(value);
    return ["x", "y", "z"].includes(axis) && Number.isFinite(at) && Object.keys(others).length === 0;
  },
};

/** A plane cut through a 3D snapshot. */
export interface PlaneSlice extends Snapshot {
  /** For each triangle, the element that it cuts, among the elements that are cut. */
  elementsOfCells(): Int32Array;
}

/** A field sampled along a straight line. */
export interface LineSlice {
  /** Each sample's distance from the start. */
  readonly distance: Float64Array;
  /** `dimension` coordinates for each sample. */
  readonly points: Float64Array;
  /** NaN where the line is outside the mesh. */
  readonly values: Float64Array;
}

/** The axes (0 for x) that become the two coordinates of a slice normal to `axis`. */
export function planeAxes(axis: Plane["axis"]): [number, number] {
  return axis === "x" ? [1, 2] : axis === "y" ? [0, 2] : [0, 1];
}

/** Checks a plane against a 3D mesh, and gives its position along its axis. */
export function planePosition(mesh: SnapshotMesh, plane: Plane): number {
  checkOptions("slice", plane, { axis: rules.oneOf("x", "y", "z"), at: rules.number }, ["axis"]);
  if (mesh.dimension !== 3) throw new InputError(`A plane slice needs a 3D mesh, and this one is ${mesh.dimension}D.`);
  const [low, high] = finiteExtent(mesh.points, "xyz".indexOf(plane.axis), 3);
  return plane.at ?? (low + high) / 2;
}

/** The cut through a 3D snapshot, in the coordinates of `planeAxes`. Vectors keep their components and their order. */
export function slicePlane({ time, mesh, fields }: Snapshot, plane: Plane): PlaneSlice {
  const at = planePosition(mesh, plane), normal = "xyz".indexOf(plane.axis);
  const [low, high] = finiteExtent(mesh.points, normal, 3);
  const heights = new Float64Array(mesh.points.length / 3).map((_, point) => {
    const height = mesh.points[3 * point + normal] - at;
    return Math.abs(height) <= IN_PLANE * (high - low) ? 0 : height;
  });
  const { edges, cells } = cutCells(mesh.cells, heights);
  if (cells.length === 0) {
    throw new InputError(
      `The slice at ${plane.axis} = ${at} misses the mesh, which spans ${plane.axis} = ${low} to ${high}.`,
    );
  }

  function onCut(values: Float64Array, components: number, kept: readonly number[]): Float64Array {
    const result = new Float64Array(edges.length * kept.length);
    edges.forEach(([a, b], point) => {
      const share = a === b ? 0 : heights[a] / (heights[a] - heights[b]);
      kept.forEach((k, column) => {
        const start = values[a * components + k];
        result[point * kept.length + column] = start + share * (values[b * components + k] - start);
      });
    });
    return result;
  }

  const points = onCut(mesh.points, 3, planeAxes(plane.axis));
  return {
    time,
    mesh: { dimension: 2, degree: 1, points, cells, elements: cells, lattice: [[1, 0, 0], [0, 1, 0], [0, 0, 1]] },
    fields: fields.map(({ name, components, values }): SnapshotField => ({
      name,
      components,
      values: onCut(values, components, [...Array(components).keys()]),
    })),
    elementsOfCells: () => elementsOfCut(mesh, edges, cells),
  };
}

/** Numbered as they are met. A face that two elements share goes to the same one of them throughout. */
function elementsOfCut(mesh: SnapshotMesh, edges: readonly [number, number][], triangles: Int32Array): Int32Array {
  const find = elementFinder(mesh), numbers = new Map<number, number>();
  return new Int32Array(triangles.length / 3).map((_, cell) => {
    const element = find([0, 1, 2].flatMap((corner) => edges[triangles[3 * cell + corner]]));
    if (!numbers.has(element)) numbers.set(element, numbers.size);
    return numbers.get(element)!;
  });
}

/** The triangles where `heights` is zero. Each of their points lies on an edge; a node is an edge to itself. */
function cutCells(tetrahedra: Int32Array, heights: Float64Array): { edges: [number, number][]; cells: Int32Array } {
  const edges: [number, number][] = [], cells: number[] = [];
  const pointOfEdge = new Map<number, number>(), facesInPlane = new Set<string>();

  function pointOn(below: number, above: number): number {
    const key = below * heights.length + above;
    if (!pointOfEdge.has(key)) pointOfEdge.set(key, edges.push([below, above]) - 1);
    return pointOfEdge.get(key)!;
  }

  for (let first = 0; first < tetrahedra.length; first += 4) {
    let signs = 0;
    for (let k = 0; k < 4; k++) signs += Math.sign(heights[tetrahedra[first + k]]);
    if (Math.abs(signs) > 2) continue;
    const corners = Array.from(tetrahedra.subarray(first, first + 4));
    const below = corners.filter((node) => heights[node] < 0), above = corners.filter((node) => heights[node] > 0);
    const inPlane = corners.filter((node) => heights[node] === 0);
    if (inPlane.length === 3) {
      // The cells on both sides offer this face.
      const key = inPlane.sort((a, b) => a - b).join();
      if (facesInPlane.has(key)) continue;
      facesInPlane.add(key);
    } else if (below.length === 0 || above.length === 0) continue;
    const cut = inPlane.map((node) => pointOn(node, node));
    for (const a of below) for (const b of above) cut.push(pointOn(a, b));
    cells.push(cut[0], cut[1], cut[2]);
    if (cut.length === 4) cells.push(cut[1], cut[3], cut[2]);
  }
  return { edges, cells: Int32Array.from(cells) };
}

/** A scalar field at evenly spaced points of a segment, ends included, interpolated linearly between nodes. */
export function sliceLine(
  snapshot: Snapshot,
  name: string,
  from: readonly number[],
  to: readonly number[],
  samples: number,
): LineSlice {
  const { dimension } = snapshot.mesh;
  for (const end of [from, to]) {
    if (!rules.listOf(rules.number).accepts(end) || end.length !== dimension) {
      throw new InputError(
        `Each end of a line in a ${dimension}D mesh has ${dimension} numbers, unlike ${quote(end)}.`,
      );
    }
  }
  if (!Number.isInteger(samples) || samples < 2) {
    throw new InputError(`A line slice needs a whole number of samples, at least 2, not ${quote(samples)}.`);
  }
  const field = scalarField(snapshot, name), locator = new PointLocator(snapshot.mesh);
  const length = Math.hypot(...from.map((start, axis) => to[axis] - start));
  const distance = new Float64Array(samples), values = new Float64Array(samples);
  const points = new Float64Array(samples * dimension);
  for (let i = 0; i < samples; i++) {
    const share = i / (samples - 1);
    const point = from.map((start, axis) => start + share * (to[axis] - start));
    points.set(point, i * dimension);
    distance[i] = share * length;
    values[i] = locator.locate(point) ? locator.interpolate(field) : NaN;
  }
  return { distance, points, values };
}
