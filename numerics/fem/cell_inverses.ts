// The rough inverse of the mass matrix above degree 1, in and beside uneven cells. It is the sum over the cells of
//   D P D,
// where D is the cell's share of each node's diagonal entry, and P is nearly the inverse of the cell's mass matrix. Solves
// conserve if it takes the nodes' weights w to 1. The true inverse does that only for the cell's own part of w, so it
// gets the update of Broyden, Fletcher, Goldfarb and Shanno that takes y = D w to 1 and keeps it positive definite.
import { invert } from "../linalg/dense.ts";
import type { Form } from "./assembler.ts";
import { dot } from "./cell_rule.ts";
import { sumsAtNodes } from "./cell_sums.ts";
import type { Operators } from "./operators.ts";
import { withOwnMatrices } from "./uneven_cells.ts";

// The components of a nodal field.
const WEIGHT = 0, DIAGONAL = 1, PATCH = 2, UNEVEN = 3, WIDTH = 4;

/** A cell's P, y and D, and the volumes of its nodes' patches over its own. P and y are for a volume of 1. */
type Parts = Record<"P" | "y" | "D" | "patches", Float64Array>;

export class CellInverses {
  readonly #operators: Operators;
  readonly #nodal: Float64Array;
  /** The cells that share a node with an uneven one. */
  readonly #cells: Int32Array;

  /** Every rank must call it. */
  constructor(operators: Operators) {
    const { space, nodes, weights, uneven, cellVolumes } = operators, { cellNodes, element: { size } } = space;
    using nodal = nodes.borrow(WIDTH);
    const { data } = nodal, patches = sumsAtNodes(space, cellVolumes);
    this.#operators = operators;
    nodal.clear();
    weights.forEach((
      weight,
      node,
    ) => (data[node * WIDTH + WEIGHT] = weight, data[node * WIDTH + PATCH] = patches[node]));
    cellVolumes.forEach((volume, cell) => {
      const mass = this.#massOf(cell);
      for (let a = 0; a < size; a++) {
        const at = cellNodes[cell * size + a] * WIDTH;
        data[at + DIAGONAL] += volume * mass[a * size + a];
        if (uneven!.places[cell] >= 0) data[at + UNEVEN] = 1;
      }
    });
    nodal.exchange();
    this.#nodal = data.slice();
    const touches = (cell: number): boolean =>
      cellNodes.subarray(cell * size, (cell + 1) * size).some((node) => data[node * WIDTH + UNEVEN] > 0);
    this.#cells = Int32Array.from(cellVolumes.keys()).filter(touches);
  }

  #massOf(cell: number): Float64Array {
    const { space: { element: { size, mass } }, uneven } = this.#operators, k = uneven!.places[cell];
    return k < 0 ? mass : uneven!.mass.subarray(k * size * size, (k + 1) * size * size);
  }

  #partsOf(cell: number): Parts {
    const { space: { cellNodes, element: { size } }, cellVolumes } = this.#operators, volume = cellVolumes[cell];
    const mass = this.#massOf(cell),
      P = invert(mass),
      [y, D, patches, z] = [0, 1, 2, 3].map(() => new Float64Array(size));
    let sum = 0;
    for (let a = 0; a < size; a++) {
      const at = cellNodes[cell * size + a] * WIDTH;
      D[a] = volume * mass[a * size + a] / this.#nodal[at + DIAGONAL];
      sum += y[a] = D[a] * this.#nodal[at + WEIGHT] / volume;
      patches[a] = this.#nodal[at + PATCH] / volume;
    }
    for (let a = 0; a < size; a++) z[a] = dot(P, a * size, y, 0, size);
    const constant = (1 + dot(y, 0, z, 0, size) / sum) / sum;
    for (let a = 0; a < size; a++) for (let b = 0; b < size; b++) P[a * size + b] += constant - (z[a] + z[b]) / sum;
    return { P, y, D, patches };
  }

  #amend(form: Form, entry: (parts: Parts, a: number, b: number, size: number) => number): Form {
    const { space } = this.#operators, { size } = space.element;
    return withOwnMatrices(space, form, this.#cells, (out, at, _, cell) => {
      const parts = this.#partsOf(cell);
      for (let a = 0; a < size; a++) for (let b = 0; b < size; b++) out[at++] = entry(parts, a, b, size);
    });
  }

  /** The rough inverse, once its rows and columns are divided by the patches' volumes. */
  inverseForm(even: Form): Form {
    return this.#amend(
      even,
      ({ P, D, patches }, a, b, size) => D[a] * patches[a] * P[a * size + b] * D[b] * patches[b],
    );
  }

  /** W times the rough inverse, less 1, once its columns are divided by them. Each column of each cell sums to zero. */
  spreadingForm(even: Form): Form {
    return this.#amend(
      even,
      ({ P, y, D, patches }, a, b, size) => (y[a] * P[a * size + b] - Number(a === b)) * D[b] * patches[b],
    );
  }
}
