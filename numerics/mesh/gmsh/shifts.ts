// The nodes that curve a file's cells of order 2 and 3.
import type { Cells } from "./cells.ts";
import type { GmshContents } from "./contents.ts";
import type { ElementType } from "./element_types.ts";

/** Gmsh puts the nodes of a straight edge this near their places, as a share of its length. */
const STRAIGHT = 1e-7;

// Gmsh's order of an element's edges and faces, by its dimension and corners.
const EDGES: Record<string, number[][]> = {
  "1 2": [[0, 1]],
  "2 3": [[0, 1], [1, 2], [2, 0]],
  "2 4": [[0, 1], [1, 2], [2, 3], [3, 0]],
  "3 4": [[0, 1], [1, 2], [2, 0], [3, 0], [3, 2], [3, 1]],
};
const FACES: Record<string, number[][]> = { "2 3": [[0, 1, 2]], "3 4": [[0, 2, 1], [0, 1, 3], [0, 3, 2], [3, 1, 2]] };

/** For the nodes that follow an element's corners: the corners whose mean each would be if it were straight. */
function recipesOf({ dimension, corners, nodes, order }: ElementType): number[][] {
  const shape = `${dimension} ${corners}`;
  if (order === 2) return EDGES[shape];
  return [...EDGES[shape].flatMap(([a, b]) => [[a, a, b], [a, b, b]]), ...FACES[shape] ?? []].slice(0, nodes - corners);
}

/** The table of `Curves.shifts` for a file's cells. A quadrilateral gives only its edges. */
export function extractShifts(contents: GmshContents, { dimension: d, vertexOf, nodeOf }: Cells): number[] {
  const blocks = contents.blocks.filter(({ type }) => type.dimension === d), x = contents.coordinates.values;
  const orders = new Set(blocks.map(({ type }) => type.order)), [order] = orders;
  if (orders.size > 1 || order > 3) {
    const why = orders.size > 1 ? "The cells differ in order" : `The cells are of order ${order}`;
    contents.notices.push(
      `${why}, so they were straightened. For curved cells, mesh it again with -order 2 or -order 3.`,
    );
    return [];
  }
  const shifts: number[] = [], isKnown = new Uint8Array(contents.nodeIndex.size);
  for (const { type, corners, others } of order > 1 ? blocks : []) {
    const recipes = recipesOf(type), count = type.nodes - type.corners;
    for (let element = 0; element < corners.length / type.corners; element++) {
      const rows = recipes.map((recipe, n) => {
        const tags = recipe.map((corner) => corners.at(element * type.corners + corner)), ends = tags.map(nodeOf);
        const node = nodeOf(others.at(element * count + n)), axes = [0, 1, 2].slice(0, d);
        const shift = axes.map((axis) =>
          ends.reduce((sum, end) => sum + (x[3 * node + axis] - x[3 * end + axis]), 0) / order
        );
        const length = Math.hypot(...axes.map((axis) => x[3 * ends[0] + axis] - x[3 * ends.at(-1)! + axis]));
        return {
          node,
          vertices: [...tags.map(vertexOf), -1].slice(0, 3),
          shift: Math.hypot(...shift) > STRAIGHT * length && shift,
        };
      });
      // In a curved cell, a node that stays where it is must say so too.
      for (const { node, vertices, shift } of rows.some(({ shift }) => shift) ? rows : []) {
        if (!isKnown[node]) shifts.push(...vertices, ...shift || Array(d).fill(0));
        isKnown[node] = 1;
      }
    }
  }
  return shifts;
}
