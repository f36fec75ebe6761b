import {
  type Field,
  type Formula,
  formula,
  type Matrix,
  nodalNormals,
  reduceNumber,
  type Simulation,
} from "../../toolkit.ts";
import { conditionFaces, ownedNodes } from "../boundary/condition.ts";
import { STANDING } from "../boundary/incoming_waves.ts";
import { withoutMagneticCondition } from "../boundary/wall_field.ts";

/** A node gets the whole correction if (div B)^2 is this share of its mean, there or within `RINGS` edges. */
const NOTABLE = 0.1;
/** Beyond, the correction fades over as many edges again. */
const RINGS = 2;

/**
 * Keeps a projection away from gas that has no divergence. A Poisson solve acts everywhere at once, and its small
 * errors would stir a strongly magnetised gas long before any wave arrives.
 */
export class Confinement {
  readonly #sim: Simulation;
  readonly #mean: Matrix;
  readonly #masks: [Field, Field];
  readonly #formulas: Record<"square" | "mark" | "fade", Formula>;
  /** The owned nodes of open sides whose normal field is free. */
  readonly #open: Int32Array;
  readonly #normals: Float64Array;
  readonly #outflows: Float64Array;

  /** `divergence` holds the loads of div B, and the `gradient` of the `potential` is to be taken from B. */
  constructor(sim: Simulation, divergence: Field, gradient: Field, potential: Field) {
    const { operators } = sim;
    this.#sim = sim;
    this.#mean = operators.patches.mean();
    this.#masks = [sim.field(1), sim.field(1)];
    const [mask] = this.#masks,
      operands = { mask, load: divergence, mass: operators.subMesh.mass, gradient, potential };
    this.#formulas = {
      square: formula(
        operators,
        `divB = load / mass
        mask = divB^2
        total += divB * load`,
        operands,
      ),
      mark: formula(operators, "mask = min(1, mask * overNotable)", operands),
      fade: formula(
        operators,
        `potential = mask * potential
        gradient = mask * gradient`,
        operands,
      ),
    };
    const open = conditionFaces(sim, ({ kind }) => kind === "open");
    this.#open = Int32Array.from(ownedNodes(sim, withoutMagneticCondition(sim, open)));
    this.#normals = nodalNormals(operators, this.#open);
    this.#outflows = new Float64Array(this.#open.length);
  }

  /**
   * A net flux through the boundary cannot be removed inside, and the Poisson solver would spread it over all the gas.
   * This sends it out where the gas leaves, if it does anywhere. Every rank must call it.
   */
  releaseNetFlux({ data: divergence }: Field): void {
    const { space: { owned, dimension: d, boundaries }, state: { data: u, stride }, layout, waveSpeed, comm } =
      this.#sim;
    const rho = layout.find("rho"), m = layout.find("m"), outflows = this.#outflows, sums = new Float64Array(2);
    if (boundaries.length === 0 || !rho || !m) return;
    for (let node = 0; node < owned; node++) sums[0] += divergence[node];
    this.#open.forEach((node, n) => {
      let outflow = 0, square = 0;
      for (let axis = 0; axis < d; axis++) {
        outflow += this.#normals[n * d + axis] * u[node * stride + m.offset + axis] / u[node * stride + rho.offset];
        square += this.#normals[n * d + axis] ** 2;
      }
      sums[1] += outflows[n] = Math.max(0, outflow - STANDING * waveSpeed.data[node] * Math.sqrt(square));
    });
    comm.reduce(sums, "sum");
    if (sums[1] > 0) this.#open.forEach((node, n) => divergence[node] -= sums[0] * outflows[n] / sums[1]);
  }

  /** Fades the owned nodes of the fields out, away from the divergence. Every rank must call it. */
  confine(): void {
    const { space: { whole }, operators: { subMesh: { pattern } }, comm } = this.#sim,
      { square, mark, fade } = this.#formulas;
    let [mask, next] = this.#masks;
    mark({ overNotable: whole.volume / (NOTABLE * reduceNumber(comm, square().total, "sum") || 1) });
    for (let ring = 0; ring < 2 * RINGS; ring++, [mask, next] = [next, mask]) {
      mask.exchange();
      if (ring < RINGS) pattern.overPatches("max", next, mask);
      else this.#mean.multiply(next, mask);
    }
    fade();
  }
}
