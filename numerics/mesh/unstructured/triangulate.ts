import { compiled } from "../../kernels/compiled.ts";
import type { Outline } from "./outline.ts";
import type { Region } from "./region.ts";

/** Counter-clockwise triangles. Half-edge `3 t + k` runs from corner k of triangle t to its next corner. */
export interface Triangulation {
  /** Two coordinates for each vertex. The boundary's vertices come first. */
  readonly points: Float64Array;
  /** How many vertices are on the boundary. */
  readonly boundaryVertices: number;
  /** The vertex at which each half-edge starts. */
  readonly corners: Int32Array;
  /** The half-edge that runs the other way, or -1 on the boundary. */
  readonly twins: Int32Array;
}

/** Drops the triangles in the holes and those that reach the frame, whose vertices come after all of `holeOf`. */
const keepInside = compiled(function keepInside(triangles: Int32Array, halfedges: Int32Array, holeOf: Int32Array) {
  const vertexCount = holeOf.length;
  // Triangles are bucketed by their last vertex, so that they follow the vertices' order in memory.
  const bucketOf = new Int32Array(triangles.length / 3 | 0).fill(-1);
  const bucketStart = new Int32Array(vertexCount + 1);
  for (let triangle = 0; triangle < bucketOf.length; triangle++) {
    const a = triangles[3 * triangle], b = triangles[3 * triangle + 1], c = triangles[3 * triangle + 2];
    const last = Math.max(a, b, c);
    if (last >= vertexCount || (holeOf[a] >= 0 && holeOf[a] === holeOf[b] && holeOf[a] === holeOf[c])) continue;
    bucketOf[triangle] = last;
    bucketStart[last + 1]++;
  }
  for (let vertex = 0; vertex < vertexCount; vertex++) bucketStart[vertex + 1] += bucketStart[vertex];

  const corners = new Int32Array(3 * bucketStart[vertexCount]);
  const renamed = new Int32Array(triangles.length).fill(-1);
  for (let triangle = 0; triangle < bucketOf.length; triangle++) {
    if (bucketOf[triangle] < 0) continue;
    const first = 3 * bucketStart[bucketOf[triangle]]++;
    // Delaunator's triangles are clockwise when y points up, so each is reversed.
    for (let k = 0; k < 3; k++) {
      renamed[3 * triangle + k] = first + 2 - k;
      corners[first + 2 - k] = triangles[3 * triangle + (k + 1) % 3];
    }
  }
  const twins = new Int32Array(corners.length);
  for (let edge = 0; edge < renamed.length; edge++) {
    if (renamed[edge] >= 0) twins[renamed[edge]] = renamed[halfedges[edge]];
  }
  return { corners, twins };
});

/** The constrained Delaunay triangulation of an outline and the points inside it. */
export async function triangulate(region: Region, outline: Outline, interior: number[]): Promise<Triangulation> {
  const [{ default: Delaunator }, { default: Constrainautor }] = await Promise.all([
    import("delaunator"),
    import("@kninnug/constrainautor"),
  ]);
  // A frame keeps the sides' collinear vertices off the convex hull, where they would make flat triangles.
  const { width, height } = region, margin = Math.max(width, height);
  const frame = [-margin, -margin, width + margin, -margin, width + margin, height + margin, -margin, height + margin];
  const framed = Float64Array.from(outline.points.concat(interior, frame));
  const points = framed.slice(0, -frame.length);
  const delaunay = new Delaunator(framed);
  const constrainer = new Constrainautor(delaunay);
  for (const chain of [...Object.values(outline.sides), ...outline.holes]) {
    for (let link = 1; link < chain.length; link++) constrainer.constrainOne(chain[link - 1], chain[link]);
  }

  const holeOf = new Int32Array(points.length / 2).fill(-1);
  outline.holes.forEach((chain, hole) => chain.forEach((vertex) => holeOf[vertex] = hole));
  const { corners, twins } = keepInside(new Int32Array(delaunay.triangles), delaunay.halfedges, holeOf);
  return { points, boundaryVertices: outline.points.length / 2, corners, twins };
}

function link(twins: Int32Array, edge: number, twin: number): void {
  twins[edge] = twin;
  if (twin >= 0) twins[twin] = edge;
}

/** One sweep that flips each interior edge whose two opposite angles add up to more than 180 degrees. */
export const flipEdges = compiled(function flipEdges({ points, corners, twins }: Triangulation): void {
  for (let edge = 0; edge < twins.length; edge++) {
    const twin = twins[edge];
    if (twin < edge) continue;
    const before = edge % 3 === 0 ? edge + 2 : edge - 1, beforeTwin = twin % 3 === 0 ? twin + 2 : twin - 1;
    const a = 2 * corners[edge], b = 2 * corners[twin], c = 2 * corners[before], d = 2 * corners[beforeTwin];
    const cax = points[a] - points[c], cay = points[a + 1] - points[c + 1];
    const cbx = points[b] - points[c], cby = points[b + 1] - points[c + 1];
    const dax = points[a] - points[d], day = points[a + 1] - points[d + 1];
    const dbx = points[b] - points[d], dby = points[b + 1] - points[d + 1];
    const sineOfSum = (cax * cby - cay * cbx) * (dax * dbx + day * dby) +
      (cax * cbx + cay * cby) * (dbx * day - dby * dax);
    if (sineOfSum >= 0) continue;
    corners[edge] = d / 2;
    corners[twin] = c / 2;
    const outer = twins[before], outerOfTwin = twins[beforeTwin];
    link(twins, edge, outerOfTwin);
    link(twins, twin, outer);
    link(twins, before, beforeTwin);
  }
}, () => [link]);
