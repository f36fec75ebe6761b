import { Field } from "../linalg/field.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { buildHierarchy } from "../linalg/multigrid/hierarchy.ts";
import { withSharedRows } from "../linalg/shared_rows.ts";
import { VCycle } from "../linalg/v_cycle.ts";
import { laplacianForm } from "./forms.ts";
import type { Operators } from "./operators.ts";
import { draftStiffness } from "./sub_mesh_matrices.ts";

/** Solves (grad x, grad v) = b(v) with natural boundaries: conjugate gradients, with multigrid on the P1 sub-mesh. */
export class PoissonSolver {
  readonly #operators: Operators;
  readonly #stiffness: Matrix;
  readonly #cycle: VCycle;
  readonly #ones: Field;
  readonly #shares: Field;

  /** Sets the multigrid up. Every rank must call it. */
  constructor(operators: Operators) {
    const { space, nodes, subMesh, assembler, cellVolumes } = operators,
      matrix = draftStiffness(operators);
    this.#operators = operators;
    this.#cycle = new VCycle(nodes, buildHierarchy(nodes.comm, { ...space, matrix }));
    this.#stiffness = space.degree === 1
      ? withSharedRows(nodes.heap, { pattern: subMesh.pattern, values: matrix.values })
      : assembler.matrixOf(laplacianForm(operators, cellVolumes));
    this.#ones = new Field(nodes, 1);
    this.#ones.data.fill(1);
    this.#shares = new Field(nodes, 1);
    this.#shares.data.set(subMesh.mass);
    this.#shares.combine([1 / space.whole.volume, this.#shares]);
  }

  /** Takes `cycles` steps from zero. The mean of `b`, which no `x` can produce, is dropped, and `b` is overwritten. */
  solve(x: Field, b: Field, cycles: number): void {
    const { nodes } = this.#operators;
    using z = nodes.borrow(1), direction = nodes.borrow(1), product = nodes.borrow(1);
    b.combine([1, b], [-b.dot(this.#ones), this.#shares]);
    x.clear();
    for (let cycle = 0, previous = 0; cycle < cycles; cycle++) {
      this.#cycle.apply(cycle === 0 ? direction : z, b);
      const energy = b.dot(cycle === 0 ? direction : z);
      if (cycle > 0) direction.combine([1, z], [energy / previous, direction]);
      direction.exchange();
      this.#stiffness.multiply(product, direction);
      const curvature = direction.dot(product);
      if (!(energy > 0 && curvature > 0)) return;
      x.combine([1, x], [energy / curvature, direction]);
      if (cycle + 1 < cycles) b.combine([1, b], [-energy / curvature, product]);
      previous = energy;
    }
  }
}
