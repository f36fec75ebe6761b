import { boundaryNodes, type Field, type Matrix, type Simulation } from "../../toolkit.ts";

/** A peak is smooth if the second differences on its patch agree within this factor. */
const AGREEMENT = 2;

/** Finds how far a smooth peak or trough can stand out between the nodes, and so how far it can as it passes one. */
export class SmoothExtrema {
  readonly #sim: Simulation;
  readonly #matrix: Matrix;
  readonly #values: Field;
  readonly #bulges: Field;
  readonly #onBoundary: Uint8Array;

  /** Every rank must call it. */
  constructor(sim: Simulation, values: Field) {
    const { space, operators } = sim, boundary = boundaryNodes(operators);
    this.#sim = sim;
    this.#matrix = operators.patches.bulge();
    this.#values = values;
    this.#bulges = sim.field(values.width);
    this.#onBoundary = new Uint8Array(space.total);
    for (const node of boundary) this.#onBoundary[node] = 1;
  }

  /** Every rank must call it. */
  measure(): void {
    this.#matrix.multiply(this.#bulges, this.#values);
    this.#bulges.exchange();
  }

  /** For component k at an owned node: half the second difference, h^2 |Laplacian| / 8 on a grid, or zero if rough. */
  excess(node: number, k: number, side: number): number {
    const { start, columns } = this.#sim.operators.subMesh.pattern, { data, stride } = this.#bulges;
    let least = Infinity, most = 0, count = 0;
    for (let n = start[node]; n < start[node + 1]; n++) {
      if (this.#onBoundary[columns[n]]) continue;
      const bulge = side * data[columns[n] * stride + k];
      if (!(bulge > 0)) return 0;
      least = Math.min(least, bulge), most = Math.max(most, bulge);
      count++;
    }
    return count > 1 && most <= AGREEMENT * least ? least / 2 : 0;
  }
}
