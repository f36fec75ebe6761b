// A wall holds the flux along its normal at the nodes, and no more. So that nothing then crosses a curved wall, the flux
// through it is taken to be the interpolant of F.n, and not the interpolant of F times n. The two differ by the
// elements' own error.
import { barycentricNodes, CellRule, ruleAt } from "./cell_rule.ts";
import { faceQuadrature } from "./quadrature.ts";
import type { Space } from "./space.ts";

/** A face as one of its nodes sees it. */
export interface NodalFace {
  /** The outward unit normal there. */
  readonly normal: readonly number[];
  /** The area of the straight, planar face on which the node would have the same weight. */
  readonly area: number;
}

/** A node on the axis can have no weight on a face, but still needs its normal. */
const LEAST_AREA = 1e-9;

/** Measures the faces of uneven cells. */
export class CurvedFaces {
  readonly #space: Space;
  readonly #atNodes: CellRule;
  /** By the opposite vertex. */
  readonly #rules: { rule: CellRule; shares: readonly number[] }[];

  constructor(space: Space) {
    const { dimension: d, degree, element, isAxisymmetric } = space;
    const exactness = 2 * degree + (d - 1) * (degree - 1) + (isAxisymmetric ? degree : 0);
    this.#space = space;
    this.#atNodes = new CellRule(space, element, ruleAt(barycentricNodes(element)));
    this.#rules = Array.from({ length: d + 1 }, (_, opposite) => {
      const quadrature = faceQuadrature(d, exactness, opposite);
      return { rule: new CellRule(space, element, quadrature), shares: quadrature.weights };
    });
  }

  /** Visits a rule's points, with the basis functions, the share of the face times any 2 pi r, and `CellRule.outward`. */
  #visit(
    cell: number,
    opposite: number,
    visit: (basis: Float64Array, weight: number, outward: number[], share: number) => void,
  ): void {
    const { rule, shares } = this.#rules[opposite], { dimension: d, isAxisymmetric } = this.#space, { size } = rule;
    rule.moveTo(cell);
    shares.forEach((share, q) => {
      const weight = isAxisymmetric ? 2 * Math.PI * rule.places[q * d] * share : share;
      visit(rule.basis.subarray(q * size, (q + 1) * size), weight, rule.outward(q, opposite), share);
    });
  }

  /** The element's nodes on a face, each with `CellRule.outward` there. */
  #nodesOn(cell: number, opposite: number): [node: number, outward: number[]][] {
    const atNodes = this.#atNodes.moveTo(cell);
    return this.#space.element.lattice.flatMap((index, b) =>
      index[opposite] ? [] : [[b, atNodes.outward(b, opposite)]]
    );
  }

  /**
   * Adds `factor` times the integral of phi_a phi_b (n_b - n) to the derivative matrices that start at `at`. On cubic
   * tetrahedra the rows then do not quite sum to zero, which a uniform state needs, so the diagonal makes that up.
   */
  addNodalFlux(cell: number, opposite: number, derivative: readonly Float64Array[], at: number, factor: number): void {
    const nodes = this.#nodesOn(cell, opposite), { size } = this.#space.element;
    this.#visit(cell, opposite, (basis, weight, outward) => {
      for (const [a] of nodes) {
        for (const [b, atNode] of nodes) {
          derivative.forEach((matrix, axis) => {
            const entry = factor * weight * basis[a] * basis[b] * (atNode[axis] - outward[axis]);
            matrix[at + a * size + b] += entry;
            matrix[at + a * size + a] -= entry;
          });
        }
      }
    });
  }

  /** A face's area and mean normal, and how each node sees it: along the sum of its column in those matrices. */
  measure(cell: number, opposite: number): NodalFace & { atNodes: NodalFace[] } {
    const nodes = this.#nodesOn(cell, opposite), axes = [...nodes[0][1].keys()];
    const whole = axes.map(() => 0), sums = nodes.map(() => axes.map(() => 0)), evenShares = nodes.map(() => 0);
    let area = 0;
    this.#visit(cell, opposite, (basis, weight, outward, share) => {
      area += weight * Math.hypot(...outward);
      for (const axis of axes) {
        const missed = outward[axis] - nodes.reduce((sum, [b, atNode]) => sum + basis[b] * atNode[axis], 0);
        whole[axis] += share * outward[axis];
        nodes.forEach(([b, atNode], n) => sums[n][axis] += weight * basis[b] * (atNode[axis] + missed));
      }
      nodes.forEach(([b], n) => evenShares[n] += share * basis[b]);
    });
    const unit = (vector: number[]): number[] => vector.map((part) => part / Math.hypot(...vector));
    const atNodes = nodes.map(([, atNode], n) => {
      // The vertices of a quadratic triangle have no weight.
      if (Math.abs(evenShares[n]) < LEAST_AREA) return { normal: unit(atNode), area };
      const own = unit(atNode).reduce((sum, part, axis) => sum + part * sums[n][axis], 0) / evenShares[n];
      const least = LEAST_AREA * Math.hypot(...atNode) ** 2;
      return own > least
        ? { normal: unit(sums[n]), area: Math.hypot(...sums[n]) / evenShares[n] }
        : { normal: unit(atNode), area: least };
    });
    return { normal: unit(whole), area, atNodes };
  }
}
