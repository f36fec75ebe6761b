import {
  type Field,
  type Formula,
  formula,
  type Matrix,
  multiplySum,
  type Simulation,
  type Transfer,
  type TransferTerms,
  transferTerms,
  transported,
} from "../../toolkit.ts";
import { fitWeights } from "./stage_weights.ts";

const SOURCE_TOLERANCE = 1e-4;
/** For a solve whose result is subtracted from the step's change. */
const TIGHT_TOLERANCE = 1e-9;

/** What a stage gives the record: the flux along each axis, any hoop terms, the state, and the load. */
type Stage = readonly Field[];

/**
 * Follows the stages of a step, so that its result can be written as transfers between nodes, plus sources.
 * With F and U summed over the stages by their weights, a step solves M (change - sources) = -C F - K U.
 * Each is less its value at any equilibrium.
 */
export class StepRecord {
  readonly #sim: Simulation;
  /** F along each axis, any hoop terms, and U. */
  readonly #sums: Field[];
  /** The weighted sum of the loads, in a run that has sources or errors to settle. */
  #load?: Field;
  #sources?: Field;
  /** Copies of the stages of an integrator that does not state their weights. */
  readonly #unweighted: Stage[] = [];
  #stages = 0;
  #cellwise?: TransferTerms;
  #divide?: Formula;
  #settling?: [change: Field, error: Field];

  constructor(sim: Simulation) {
    this.#sim = sim;
    this.#sums = this.#matrices().map(() => sim.field());
  }

  /** The sum of the stages' departures, by their weights. */
  get stateSum(): Field {
    return this.#sums.at(-1)!;
  }

  /** Takes in the stage whose load has just been evaluated. */
  add(load: Field, weight?: number): void {
    const sim = this.#sim, stage = [...transported(sim), sim.state, load], index = this.#stages++;
    if (weight === undefined) {
      (this.#unweighted[index] ??= stage.map(() => sim.field())).forEach((copy, k) => copy.copy(stage[k]));
      return;
    }
    if (this.#hasSources || sim.space.degree > 1) this.#load ??= sim.field();
    [...this.#sums, this.#load].forEach((sum, k) => {
      if (index === 0) sum?.combine([weight, stage[k]]);
      else if (weight !== 0) sum?.combine([1, sum], [weight, stage[k]]);
    });
  }

  /** Ends the step. Returns what the sources have added to the state, if there are any. Every rank must call it. */
  close(): Field | undefined {
    const stages = this.#unweighted.slice(0, this.#stages), load = this.#load;
    this.#stages = 0;
    if (stages.length > 0) return this.#closeUnweighted(stages);
    this.#takeOutEquilibrium();
    if (!load || !this.#hasSources) return;
    multiplySum(load, this.#matrices(), this.#sums, 1, load);
    this.#solve(this.#sources ??= this.#sim.field(), load, SOURCE_TOLERANCE);
    return this.#sources;
  }

  #takeOutEquilibrium(): void {
    const { equilibrium, dt } = this.#sim, steady = equilibrium ? [...equilibrium.flux, equilibrium.state] : [];
    steady.forEach((field, k) => this.#sums[k].combine([1, this.#sums[k]], [-dt, field]));
  }

  /** Whatever part of the change the fitted weights do not explain counts as a source, and is never cut. */
  #closeUnweighted(stages: readonly Stage[]): Field {
    const sim = this.#sim, loads = stages.map((stage) => stage.at(-1)!), [work] = loads;
    const sources = this.#sources ??= sim.field(), change = this.#load ??= sim.field();
    change.combine([1, this.#result()], [-1, sim.previous]);
    sim.operators.mass.multiply(sources, change);
    const weights = fitWeights(loads, sources, sim.dt);
    this.#sums.forEach((sum, k) => sum.combine(...stages.map((stage, s) => [weights[s], stage[k]] as const)));
    this.#takeOutEquilibrium();
    multiplySum(work, this.#matrices(), this.#sums, 1);
    this.#solve(sources, work, TIGHT_TOLERANCE);
    sources.combine([1, sources], [1, change]);
    return sources;
  }

  /**
   * The mass solves were inexact, and nothing says where their error r has moved things. This adds P r to the state,
   * with P the rough inverse of the mass matrix M. Then, with W the nodes' weights, and exactly,
   *   W (new state - old state - sources) = -C F - K U + (W - M) change + (W P - 1) r + the corrections.
   * Returns the terms on the right. What they leave out is the flux through the boundary, and the hoop terms. Every rank must call it.
   */
  settle(): Transfer[] {
    const sim = this.#sim, { state, previous, corrections, operators: { mass, roughInverseMass } } = sim;
    const { flux, lumping, spreading, patchVolumes } = this.#cellwise ??= transferTerms(sim.operators);
    const transfers: Transfer[] = [
      ...flux.map((terms, axis) => ({ terms, field: this.#sums[axis], factor: 1 })),
      { terms: sim.viscousForm.terms, field: this.stateSum, factor: -1 },
      ...corrections.flatMap(({ transfers }) => transfers),
    ];
    if (sim.lumping) transfers.push(...sim.lumping.map(([factor, field]) => ({ terms: lumping, field, factor })));
    if (this.isSettled) return transfers;

    const [change, error] = this.#settling ??= [sim.field(), sim.field()];
    change.combine([1, this.#result()], [-1, previous], ...this.#sources ? [[-1, this.#sources] as const] : []);
    if (this.#load && !this.#sources) mass.multiply(error, change, -1, this.#load);
    else multiplySum(error, [...this.#matrices(), mass], [...this.#sums, change], -1);
    if (patchVolumes) error.exchange();
    roughInverseMass.multiply(state, error, 1, state);
    state.exchange();
    transfers.push({ terms: lumping, field: change, factor: 1 });
    if (!patchVolumes) return transfers;

    error.combine([1, error], ...corrections.map(({ load }) => [1, load] as const));
    (this.#divide ??= this.#divider(error, patchVolumes))();
    error.exchange();
    return [...transfers, { terms: spreading, field: error, factor: 1 }];
  }

  #divider(error: Field, patchVolumes: Float64Array): Formula {
    const volume = this.#sim.field(1);
    volume.data.set(patchVolumes);
    return formula(this.#sim.operators, "share = 1 / volume\n error = share * error", { error, volume });
  }

  get #hasSources(): boolean {
    return this.#sim.hooksOf("addLoad").length > 0;
  }

  /** Whether the step has the lumped mass, with or without corrections to it, and so no error of a solve to settle. */
  get isSettled(): boolean {
    return this.#sim.massIsLumped || this.#sim.lumping !== undefined;
  }

  /** C along each axis, that of any hoop terms, and K. */
  #matrices(): Matrix[] {
    return [...this.#sim.operators.transport, this.#sim.viscousForm.matrix];
  }

  /** The integrator's own result. */
  #result(): Field {
    return this.#sim.corrections[0]?.before ?? this.#sim.state;
  }

  #solve(result: Field, load: Field, tolerance: number): void {
    const { massSolver, roughInverseMass } = this.#sim.operators;
    if (!this.isSettled) return massSolver.solve(result, load, tolerance);
    roughInverseMass.multiply(result, load);
    result.exchange();
  }
}
