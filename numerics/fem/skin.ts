// The cells on the outside of a mesh that is in slices. They are few, so every rank has them all, and finds the
// boundaries and the periodic images from them as if they were the mesh.
import { compiled } from "../kernels/compiled.ts";
import { compacted, selectRows } from "../linalg/tables.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { MeshSlice } from "../mesh/slice.ts";
import { type FaceGroup, sortOuterFaces } from "../mesh/topology.ts";
import type { Communicator } from "../parallel/communicator.ts";
import { Blocks, countBelow, shareRows } from "../parallel/route.ts";
import { countUnder } from "../parallel/select.ts";
import type { Element } from "./element.ts";
import { numberNodes } from "./numbering.ts";
import type { NumberedSlice } from "./slice_numbering.ts";

const replaceImages = compiled(
  function replaceImages(points: Int32Array, images: Int32Array, originals: Int32Array): Int32Array {
    const replaced = new Int32Array(points.length);
    for (let k = 0, passed = 0; k < points.length; k++) {
      while (passed < images.length && images[passed] < points[k]) passed++;
      replaced[k] = passed < images.length && images[passed] === points[k] ? originals[passed] : points[k];
    }
    return replaced;
  },
);

const skipImages = compiled(function skipImages(points: Int32Array, images: Int32Array): Int32Array {
  const nodes = new Int32Array(points.length);
  for (let k = 0, passed = 0; k < points.length; k++) {
    while (passed < images.length && images[passed] < points[k]) passed++;
    nodes[k] = points[k] - passed;
  }
  return nodes;
});

/** The outside of a whole mesh, in its own numbers. */
export class Skin {
  readonly #corners: number;
  /** The numbers of its cells, and the boundaries as faces of those. */
  readonly #cellIds: Int32Array;
  readonly #boundaries: readonly FaceGroup[];
  /** The points that are images of lower ones, in ascending order, and for each the lowest. */
  readonly images: Int32Array;
  readonly #originals: Int32Array;

  /** Every rank must call it. */
  constructor(comm: Communicator, slice: MeshSlice, { own, outerFaces, cellPoints }: NumberedSlice, element: Element) {
    const { dimension } = slice, corners = this.#corners = dimension + 1, { first } = new Blocks(comm, slice.cellCount);
    const { distinct: mine, positions } = compacted(outerFaces.map((face) => face / corners));
    const [below] = countBelow(comm, mine.length);
    const faces = shareRows(comm, outerFaces.map((face, k) => (below + positions[k]) * corners + face % corners));
    const { distinct: vertexIds, positions: cells } = compacted(
      shareRows(comm, selectRows(slice.cells, corners, mine)),
    );
    const places = shareRows(comm, selectRows(own.vertices, dimension, selectRows(own.cells, corners, mine)));
    const vertices = new Float64Array(vertexIds.length * dimension);
    for (let at = 0; at < places.length; at++) {
      vertices[cells[at / dimension | 0] * dimension + at % dimension] = places[at];
    }
    // A vertex that is not in the skin is on no outer facet, whatever number it gets.
    const inSkin = (list: Int32Array): Int32Array => list.map((id) => positionIn(vertexIds, id) ?? vertexIds.length);
    const boundaries = slice.boundaries.map((group) => ({ ...group, facets: inSkin(group.facets) }));
    const mesh: Mesh = { dimension, vertices, cells, boundaries, periodic: slice.periodic.map(inSkin) };
    const outside = sortOuterFaces(mesh, faces), numbering = numberNodes(mesh, outside, element);
    this.#cellIds = shareRows(comm, mine.map((cell) => first + cell));
    this.#boundaries = outside.boundaries;

    const ids = shareRows(comm, selectRows(cellPoints, element.size, mine));
    const nodeAt = (at: number): number => numbering.nodeOfPoint[numbering.cellPoints[at]];
    const lowest = new Float64Array(numbering.pointOfNode.length).fill(Infinity);
    ids.forEach((id, at) => lowest[nodeAt(at)] = Math.min(lowest[nodeAt(at)], id));
    const originals = new Map<number, number>();
    ids.forEach((id, at) => id > lowest[nodeAt(at)] && originals.set(id, lowest[nodeAt(at)]));
    this.images = Int32Array.from(originals.keys()).sort();
    this.#originals = this.images.map((image) => originals.get(image)!);
  }

  /** For each of some ascending points, the lowest point of its node. */
  originalsOf(points: Int32Array): Int32Array {
    return replaceImages(points, this.images, this.#originals);
  }

  /** The nodes of some ascending points that are no images. */
  nodesOf(originals: Int32Array): Int32Array {
    return skipImages(originals, this.images);
  }

  /** The boundaries, with only their faces on some cells, whose numbers ascend. */
  boundariesOn(cellIds: Int32Array): FaceGroup[] {
    const corners = this.#corners;
    const faceThere = (face: number): number =>
      (positionIn(cellIds, this.#cellIds[face / corners | 0]) ?? -1) * corners + face % corners;
    return this.#boundaries.map((group) => ({
      ...group,
      faces: group.faces.map(faceThere).filter((face) => face >= 0),
    }));
  }
}

function positionIn(sorted: Int32Array, value: number): number | undefined {
  const position = countUnder(sorted, value);
  return sorted[position] === value ? position : undefined;
}
