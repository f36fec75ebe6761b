// Finds where a mesh meets itself. A region that is covered twice, or a slit of no width, is bounded by outer faces, so
// it is enough to look just inside and just outside each of those.
import { BoxTree } from "./box_tree.ts";
import type { Mesh } from "./mesh.ts";
import { simplexGeometry } from "./simplex.ts";

/** The share of a cell that another may cover. Two polygons for one curve overlap that little, and count as touching. */
const OVERLAP_DEPTH = 0.1;
/** The widest gap that counts as none, relative to the smallest height of the cell beside it. */
const GAP = 1e-3;
/** How far outside a cell, in barycentric coordinates, round-off can put a point of it. */
const ROUND_OFF = 1e-9;

/** Where a mesh meets itself without sharing nodes. */
export interface Contacts {
  /** A point that two cells cover. The search ends at the first. */
  readonly overlap?: number[];
  /** The middle of each outer face that has a cell right behind it. */
  readonly touches: number[][];
}

/**
 * `dimension + 1` points for each outer face: the corners of a smaller copy of it that lies inside its cell, then a point
 * just outside its middle.
 */
function probesOf({ dimension, vertices, cells }: Mesh, faces: Int32Array): Float64Array {
  const corners = dimension + 1, probes = new Float64Array(faces.length * corners * dimension);
  const gradients = new Float64Array(corners * dimension);
  faces.forEach((face, index) => {
    const apex = face % corners, first = face - apex, out = index * corners * dimension;
    simplexGeometry(dimension, vertices, cells, first, gradients, dimension);
    gradients.fill(0, 0, dimension);
    for (let at = dimension; at < gradients.length; at++) gradients[at % dimension] -= gradients[at];
    // The gradient of a barycentric coordinate points inwards, and its length is one over the height.
    let steepest = 0, own = 0;
    for (let k = 0; k < corners; k++) {
      let square = 0;
      for (let axis = 0; axis < dimension; axis++) square += gradients[k * dimension + axis] ** 2;
      steepest = Math.max(steepest, square);
      if (k === apex) own = square;
    }
    for (let axis = 0; axis < dimension; axis++) {
      const top = vertices[cells[face] * dimension + axis];
      let middle = 0;
      for (let k = 1; k < corners; k++) {
        middle += vertices[cells[first + (apex + k) % corners] * dimension + axis] / dimension;
      }
      for (let k = 1; k < corners; k++) {
        const corner = vertices[cells[first + (apex + k) % corners] * dimension + axis];
        probes[out + (k - 1) * dimension + axis] = corner + OVERLAP_DEPTH * (top - corner + 2 * (middle - corner));
      }
      probes[out + dimension * dimension + axis] = middle -
        GAP * gradients[apex * dimension + axis] / Math.sqrt(steepest * own);
    }
  });
  return probes;
}

function boxesOf(dimension: number, probes: Float64Array): Float64Array {
  const size = (dimension + 1) * dimension, boxes = new Float64Array(6 * probes.length / size);
  for (let probe = 0; probe < boxes.length / 6; probe++) {
    for (let axis = 0; axis < dimension; axis++) {
      let low = Infinity, high = -Infinity;
      for (let at = probe * size + axis; at < (probe + 1) * size; at += dimension) {
        low = Math.min(low, probes[at]), high = Math.max(high, probes[at]);
      }
      boxes[6 * probe + axis] = low, boxes[6 * probe + axis + 3] = high;
    }
  }
  return boxes;
}

/** Sutherland and Hodgman's clipping, of a polygon in barycentric coordinates to their cell. */
function clipToCell(polygon: number[][]): number[][] {
  return polygon[0].reduce((kept, _, side) =>
    kept.flatMap((from, index) => {
      const to = kept[(index + 1) % kept.length], share = from[side] / (from[side] - to[side]);
      const crossing = from[side] < 0 !== to[side] < 0 ? [from.map((value, k) => value + share * (to[k] - value))] : [];
      return from[side] < 0 ? crossing : [from, ...crossing];
    }), polygon);
}

/** One cell at a time, and the probes in its barycentric coordinates. */
class CellView {
  readonly box = new Float64Array(6);
  readonly #gradients = new Float64Array(9);
  /** Four coordinates for each point of the probe. */
  readonly #weights = new Float64Array(16);
  #first = 0;

  constructor(readonly mesh: Mesh, readonly probes: Float64Array) {}

  moveTo(cell: number): void {
    const { dimension, vertices, cells } = this.mesh, first = this.#first = cell * (dimension + 1);
    for (let axis = 0; axis < dimension; axis++) {
      let low = Infinity, high = -Infinity;
      for (let k = 0; k <= dimension; k++) {
        const x = vertices[cells[first + k] * dimension + axis];
        if (x < low) low = x;
        if (x > high) high = x;
      }
      this.box[axis] = low, this.box[axis + 3] = high;
    }
  }

  /** Needed before `look`. Most cells are near no probe, and are spared it. */
  measure(): void {
    simplexGeometry(this.mesh.dimension, this.mesh.vertices, this.mesh.cells, this.#first, this.#gradients, 0);
  }

  /** Returns a bit for each side of the cell that has this point of the probe beyond it. */
  look(probe: number, point: number): number {
    const { dimension, vertices, cells } = this.mesh, { probes } = this, gradients = this.#gradients;
    const at = (probe * (dimension + 1) + point) * dimension, origin = cells[this.#first] * dimension;
    let rest = 1, beyond = 0;
    for (let k = 0; k < dimension; k++) {
      let weight = 0;
      for (let axis = 0; axis < dimension; axis++) {
        weight += gradients[k * dimension + axis] * (probes[at + axis] - vertices[origin + axis]);
      }
      rest -= this.#weights[4 * point + k + 1] = weight;
      if (weight < -ROUND_OFF) beyond |= 2 << k;
    }
    this.#weights[4 * point] = rest;
    return rest < -ROUND_OFF ? beyond | 1 : beyond;
  }

  /** A point that the probe's inner face shares with the cell. */
  commonPoint(probe: number): number[] | undefined {
    const { dimension } = this.mesh;
    let beyond = -1;
    for (let point = 0; point < dimension; point++) beyond &= this.look(probe, point);
    return beyond === 0 ? this.#clipped() : undefined;
  }

  #clipped(): number[] | undefined {
    const { dimension, vertices, cells } = this.mesh, axes = [0, 1, 2].slice(0, dimension);
    const face = axes.map((point) => [...axes, dimension].map((k) => this.#weights[4 * point + k] + ROUND_OFF));
    const [common] = clipToCell(face);
    return common &&
      axes.map((axis) =>
        common.reduce(
          (sum, weight, k) => sum + (weight - ROUND_OFF) * vertices[cells[this.#first + k] * dimension + axis],
          0,
        )
      );
  }
}

/** Looks for overlaps and slits along the given outer faces. */
export function findContacts(mesh: Mesh, faces: Int32Array): Contacts {
  const { dimension, cells } = mesh, corners = dimension + 1, probes = probesOf(mesh, faces);
  const tree = new BoxTree(boxesOf(dimension, probes)), view = new CellView(mesh, probes);
  const near = new Int32Array(faces.length), touching = new Set<number>();
  for (let cell = 0; cell < cells.length / corners; cell++) {
    view.moveTo(cell);
    const count = tree.search(view.box, near);
    if (count > 0) view.measure();
    for (let index = 0; index < count; index++) {
      const probe = near[index];
      if (Math.floor(faces[probe] / corners) === cell) continue;
      const overlap = view.commonPoint(probe);
      if (overlap) return { overlap, touches: [] };
      if (view.look(probe, dimension) === 0) touching.add(probe);
    }
  }
  const middleOf = (face: number): number[] =>
    Array.from({ length: dimension }, (_, axis) => {
      const ends = Array.from({ length: dimension }, (_, k) => cells[face - face % corners + (face + k + 1) % corners]);
      return ends.reduce((sum, vertex) => sum + mesh.vertices[vertex * dimension + axis], 0) / dimension;
    });
  return { touches: Array.from(touching, (probe) => middleOf(faces[probe])) };
}
