import { patchDerivatives } from "../../numerics/fem/sub_mesh.ts";
import type { Field } from "../../numerics/linalg/field.ts";
import { compileFormulas, componentsOf, type Formulas, linesOf } from "../../numerics/linalg/formula.ts";
import { type Matrix, multiplyComponents } from "../../numerics/linalg/matrix.ts";
import type { Simulation } from "../../core/simulation.ts";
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
  readonly #derivatives: Matrix[];
  #pointwise?: Formulas;
  #measuredStep = -1;

  constructor(sim: Simulation) {
    const { space, operators: { subMesh, nodes } } = sim;
    this.#sim = sim;
    this.quantities = new Quantities(sim);
    this.values = sim.field(Math.max(1, this.quantities.list.length));
    this.velocity = sim.field(space.dimension);
    this.expansion = sim.field(1);
    this.densities = sim.field(2);
    this.#derivatives = this.quantities.density === undefined ? [] : patchDerivatives(space, nodes.heap, subMesh);
  }

  /** Measures the state, unless that has been done in this step. Every rank must call it, in `beforeStep`. */
  update(): void {
    const sim = this.#sim, { density } = this.quantities;
    if (this.#measuredStep === sim.step) return;
    this.#measuredStep = sim.step;
    this.quantities.measure(sim.state, this.values, 0, sim.space.total);
    if (density === undefined) return;
    const flux = sim.flux();
    (this.#pointwise ??= this.#compile(flux, density))(0, sim.space.total);
    multiplyComponents([this.expansion, 0], this.#derivatives, flux.map((_, axis) => [this.velocity, axis]), 1);
    this.expansion.exchange();
    this.#spreadDensities();
  }

  /** The formulas for the velocity, and for each node's own part of `densities`. */
  #compile(flux: readonly Field[], density: number): Formulas {
    const { values, velocity, densities } = this;
    const fluxes = Object.fromEntries(flux.map((field, axis) => [`flux${axis}`, [field, density] as const]));
    return compileFormulas(
      this.#sim.operators.nodes.heap,
      { rho: [values, 0], ...fluxes, ...componentsOf("u", velocity), ...componentsOf("signed", densities) },
      `signed0 = rho
      signed1 = -rho
      volume = 1 / rho
      ${linesOf(velocity.width, (k) => `u${k} = flux${k} * volume`)}`,
    );
  }

  #spreadDensities(): void {
    const { subMesh: { pattern }, nodes } = this.#sim.operators, near = nodes.scratch(2);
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
