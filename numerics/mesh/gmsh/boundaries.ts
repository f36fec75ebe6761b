import { excerpt } from "../../support/text.ts";
import type { BoundaryGroup } from "../mesh.ts";
import { TupleTable } from "../tuple_table.ts";
import type { Cells } from "./cells.ts";
import type { GmshContents } from "./contents.ts";

/** The physical groups one dimension below the cells, less their elements that are not on the outside. */
export function extractBoundaries(contents: GmshContents, { dimension, cells, vertexOf }: Cells): BoundaryGroup[] {
  const blocks = contents.blocks.filter(({ type }) => type.dimension === dimension - 1 && type.corners === dimension);
  const capacity = blocks.reduce((sum, { corners }) => sum + corners.length / dimension, 0);
  const table = new TupleTable(capacity);
  const cellCorners = Array.from({ length: dimension + 1 }, (_, corner) => corner);
  const faces = cellCorners.map((omitted) => cellCorners.toSpliced(omitted, 1));

  const groups = new Map<number, Map<number, number[]>>();
  for (const { physicals, corners } of blocks) {
    for (let first = 0; first < corners.length; first += dimension) {
      const vertices = Array.from({ length: dimension }, (_, corner) => vertexOf(corners.at(first + corner)));
      const facet = table.findCorners(vertices, 0, faces[dimension], true);
      for (const tag of physicals) groups.set(tag, (groups.get(tag) ?? new Map()).set(facet, vertices));
    }
  }
  const adjacentCells = new Int32Array(table.size);
  for (let first = 0; first < cells.length; first += dimension + 1) {
    for (const face of faces) {
      const facet = table.findCorners(cells, first, face);
      if (facet >= 0) adjacentCells[facet]++;
    }
  }

  if (contents.names[dimension - 1].size > 0 && contents.blocks.every(({ physicals }) => physicals.length === 0)) {
    contents.notices.push(
      "The file names physical groups, but no element is in one, so every boundary is unnamed. Format 2.2 drops the " +
        "groups with Mesh.SaveAll = 1 (-save_all). Export it without SaveAll, or in format 4.1.",
    );
  }
  return [...groups].sort(([a], [b]) => a - b).flatMap(([tag, members]) => {
    const name = contents.names[dimension - 1].get(tag) ?? String(tag);
    const outer = [...members].filter(([facet]) => adjacentCells[facet] === 1);
    if (outer.length < members.size) {
      contents.notices.push(
        `Elements of the group ${excerpt(name)} lie inside the mesh or away from it, and are not a boundary: ` +
          `${members.size - outer.length} of ${members.size}.`,
      );
    }
    return outer.length === 0
      ? []
      : [{ name, tag, facets: Int32Array.from(outer.flatMap(([, vertices]) => vertices)) }];
  });
}
