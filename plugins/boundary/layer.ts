import { type Field, type Matrix, NearNodes, type Simulation } from "../../toolkit.ts";
import type { Slide } from "./condition.ts";
import { copyPart } from "./normals.ts";

/** The layer's depth in cells. The exact correction falls about fourfold with each. */
const DEPTH = 2;
const TOLERANCE = 0.05;

/** Slides that hold single components of the state at each of `nodes`. */
export function componentSlides(nodes: readonly number[], components: readonly number[]): Slide[] {
  const directions = [[1]];
  return nodes.flatMap((node) => components.map((offset) => ({ node, offset, directions })));
}

/**
 * Turns the overwriting of boundary nodes into the projection that is orthogonal in L2, by moving the nodes nearby.
 * That gives the Galerkin method whose test functions satisfy the conditions. Overwriting alone, after a solve with the
 * consistent mass matrix, feeds energy to the shortest waves. A variable that no condition changes is left as it is.
 */
export class BoundaryLayer {
  readonly #sim: Simulation;
  readonly #state: Field;
  readonly #trial: Float64Array;
  /** The owned nodes of the layer, by row. */
  readonly #nodes: Int32Array;
  /** The rows on which a condition acts. */
  readonly #boundary: Int32Array;
  readonly #slides: Slide[];
  readonly #mass: Matrix;
  /** Jacobi's inverse diagonal, and zero for the rows that are fixed. */
  readonly #scale: Float64Array;
  readonly #roots: readonly number[];
  readonly #fields: Record<"change" | "zero" | "a" | "b", Field>;

  /** Every rank must call it. */
  constructor(sim: Simulation, fixed: ReadonlySet<number>, slides: readonly Slide[]) {
    const boundary = [...new Set([...fixed, ...slides.map(({ node }) => node)])], whole = sim.operators.mass;
    const { start, columns } = whole.pattern, near = new NearNodes(sim.operators, boundary, whole.pattern, DEPTH);
    const { members, rows } = near;
    const mass = near.matrix((node) =>
      Array.from(columns.subarray(start[node], start[node + 1]), (other, k) => [other, whole.value(node, k)])
    );
    const [change, zero, a, b] = [0, 1, 2, 3].map(() => near.field(sim.state.width));
    this.#sim = sim;
    this.#state = sim.state;
    this.#trial = new Float64Array(sim.state.stride);
    this.#nodes = members.subarray(0, near.owned);
    this.#boundary = Int32Array.from(boundary, (node) => rows.get(node)!);
    this.#slides = slides.filter(({ node }) => !fixed.has(node)).map((old) => ({ ...old, node: rows.get(old.node)! }));
    this.#mass = mass;
    this.#scale = near.field(1).data;
    this.#scale.set(mass.diagonal().map((entry, row) => fixed.has(members[row]) ? 0 : 1 / entry));
    this.#roots = sim.operators.solverFor(whole).roots(TOLERANCE);
    this.#fields = { change, zero, a, b };
  }

  /** Runs `overwrite`, which sets boundary nodes, and corrects the owned nodes near them. Every rank must call it. */
  project(overwrite: () => void): void {
    if (this.#sim.massIsLumped) return overwrite();
    const { change, zero } = this.#fields, { data: u, stride, width } = this.#state, nodes = this.#nodes;
    let { a: current, b: next } = this.#fields;
    this.#measure(overwrite);
    change.exchange();
    this.#roots.forEach((root, j) => {
      this.#mass.relax(next, j === 0 ? change : current, zero, this.#scale, 1 / root);
      this.#holdSlides(next);
      if (j + 1 < this.#roots.length) next.exchange();
      [current, next] = [next, current];
    });
    const whole = current.data, made = change.data, { bounds } = this.#sim, trial = this.#trial;
    for (let row = 0; row < nodes.length; row++) {
      const to = nodes[row] * stride, from = row * stride;
      for (let c = 0; c < width; c++) trial[c] = u[to + c] + (whole[from + c] - made[from + c]);
      if (!bounds || bounds.holds(nodes[row], trial, 0)) {
        for (let c = 0; c < width; c++) u[to + c] = trial[c];
        continue;
      }
      const share = bounds.holds(nodes[row], u, to) ? bounds.reach(nodes[row], u, to, trial, 0) : 0;
      for (let c = 0; c < width; c++) u[to + c] += share * (trial[c] - u[to + c]);
    }
  }

  /** Runs `overwrite`, and keeps what it does at the boundary. */
  #measure(overwrite: () => void): void {
    const change = this.#fields.change.data, { data: u, stride, width } = this.#state, nodes = this.#nodes;
    for (const row of this.#boundary) {
      for (let c = 0; c < width; c++) change[row * stride + c] = -u[nodes[row] * stride + c];
    }
    overwrite();
    for (const row of this.#boundary) {
      for (let c = 0; c < width; c++) change[row * stride + c] += u[nodes[row] * stride + c];
    }
  }

  #holdSlides({ data, stride }: Field): void {
    const change = this.#fields.change.data;
    for (const { node, offset, directions } of this.#slides) {
      const at = node * stride + offset;
      for (const direction of directions) copyPart(direction, data, at, change, at);
    }
  }
}
