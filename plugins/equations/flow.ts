import { type Field, type Formula, formula, type Simulation } from "../../toolkit.ts";
import { Quantities } from "./quantities.ts";

/** The flow at the start of a step, at all nodes, as both the viscosity and the limiter need it. */
export class Flow {
  readonly quantities: Quantities;
  /** The values of the quantities. */
  readonly values: Field;
  /** The flux of the density over the density, and its divergence. Zero without a density. */
  readonly velocity: Field;
  readonly expansion: Field;
  /** The greatest density within two sub-mesh edges, and the greatest of its negative. */
  readonly densities: Field;
  readonly #sim: Simulation;
  readonly #pointwise: Formula;
  readonly #takeDivergence?: (result: Field, vector: Field) => void;
  #measuredStep = -1;

  constructor(sim: Simulation) {
    this.#sim = sim;
    this.quantities = new Quantities(sim);
    this.values = sim.field(Math.max(1, this.quantities.list.length));
    this.velocity = sim.field(sim.space.dimension);
    this.expansion = sim.field(1);
    this.densities = sim.field(2);
    if (this.quantities.density !== undefined) this.#takeDivergence = sim.operators.patches.divergence();
    this.#pointwise = formula(
      sim.operators,
      `densities = signs * rho
      volume = 1 / rho
      u = massFlux * volume`,
      { rho: this.values.component(0), u: this.velocity, densities: this.densities, signs: [1, -1] },
    );
  }

  /** Measures the state, unless that has been done in this step. Every rank must call it, in `beforeStep`. */
  update(): void {
    const sim = this.#sim, { density } = this.quantities;
    if (this.#measuredStep === sim.step) return;
    this.#measuredStep = sim.step;
    this.quantities.measure(sim.state, this.values, 0, sim.space.total);
    if (density === undefined) return;
    this.#pointwise({ massFlux: sim.flux().map((along) => along.component(density)) }, 0, sim.space.total);
    this.#takeDivergence!(this.expansion, this.velocity);
    this.expansion.exchange();
    this.#spreadDensities();
  }

  #spreadDensities(): void {
    const { pattern } = this.#sim.operators.subMesh;
    using near = this.#sim.borrow(2);
    pattern.overPatches("max", near, this.densities);
    near.exchange();
    pattern.overPatches("max", this.densities, near);
    this.densities.exchange();
  }
}

const flows = new WeakMap<Simulation, Flow>();

/** The one `Flow` of a run. */
export function flowOf(sim: Simulation): Flow {
  if (!flows.has(sim)) flows.set(sim, new Flow(sim));
  return flows.get(sim)!;
}
