import {
  EdgeFluxes,
  type EdgeRegion,
  type Field,
  type Formula,
  formula,
  reduceNumber,
  type Simulation,
} from "../../toolkit.ts";
import type { Quantities } from "../equations/quantities.ts";
import { Balance } from "./balance.ts";
import { Loans } from "./loans.ts";

/** The share of the longest admissible sub-step that is taken. */
const COURANT = 0.95;
/** A scheme that has lost positivity is run again, with d_ij = lambda |c_ij| and sub-steps half as long. */
const MOST_HALVINGS = 2;
/** A step that needs more sub-steps than this is better retried. */
const MOST_SUB_STEPS = 200;

// The velocity is taken out of the wave speed if `split` is 1, and not if it is 0.
const PREPARE = `
  v = hasDensity ? massFlux * (split / rho) : 0
  speed = max(0, lambda - sqrt(dot(v, v)))
  outflow = lambda * opening
  charge = 0
  gain = 0`;

// In r-z, with a the integral of the node's basis function over r: the flux's own part of the divergence, and the hoop terms.
const HOOP = `
  gain = gain + tau * a * (hoop - radial)
  charge = charge + a * Br`;

// Janhunen's term, dB/dt += -u div B. Without it the gas loses the heat (u.B) div B, which it may not have.
const UPDATE = `
  share = 1 / volume
  carried = tau * charge / rho
  U = U + share * (isField ? gain - carried * m : gain)`;

/**
 * The Lax-Friedrichs scheme on a region's edges, in forward Euler sub-steps:
 *   m_i dU_i/dt = sum_j d_ij (U_j - U_i) - c_ij.(F_j - F_i),   d_ij = the greater of |u.c_ij| + (lambda - |u|) |c_ij| at the ends.
 * If tau (sum_j d_ij + lambda_i |sum_j c_ij|) <= m_i, the new U_i is a mixture of U_i and of states U -+ F.n / lambda,
 * which are admissible for a gas (Perthame and Shu 1996). The second sum is zero except on the boundary.
 *
 * With an equilibrium it acts on the departure, unless that fails or the gas is far thinner.
 */
export class FirstOrderScheme {
  /** For each of the region's edges in turn, what its first end has received from its second. */
  readonly transfers: Float64Array;
  readonly #sim: Simulation;
  readonly #region: EdgeRegion;
  readonly #quantities: Quantities;
  readonly #loans: Loans;
  readonly #fluxes: EdgeFluxes;
  /** The simulation's own fields of the flux, which are out of date once the stages are over. */
  readonly #flux: readonly Field[];
  readonly #waveSpeeds: Field;
  readonly #gains: Field;
  readonly #formulas: Record<"restart" | "prepare" | "update", Formula>;
  readonly #addHoop?: Formula;
  readonly #balance?: Balance;
  readonly #place = new Float64Array(3);

  constructor(sim: Simulation, region: EdgeRegion, quantities: Quantities) {
    const { space: { dimension: d }, layout, operators, state: U } = sim, { density } = quantities;
    const B = layout.find("B"), m = layout.find("m");
    const magnetic = B && m?.components === B.components && density !== undefined && d > 1 ? B : undefined;
    this.#sim = sim;
    this.#region = region;
    this.#quantities = quantities;
    const { volumes: volume } = this.#loans = new Loans(sim, region, quantities);
    const balance = this.#balance = sim.equilibrium && new Balance(sim, sim.equilibrium, quantities);
    const diffused = balance?.diffused ?? U;
    const fluxes = this.#fluxes = new EdgeFluxes(operators, region, diffused, volume, magnetic?.offset);
    this.transfers = fluxes.transfers;
    this.#flux = sim.flux();
    const lambda = this.#waveSpeeds = sim.field(1), gain = this.#gains = sim.field(), charge = fluxes.divergences;
    const rho = U.component(density ?? 0), inField = Array.from({ length: U.width }, (_, c) => c - (B?.offset ?? 0));
    const isField = inField.map((k) => magnetic !== undefined && k >= 0 && k < magnetic.components);
    this.#formulas = {
      restart: formula(operators, "U = old", { U, old: sim.previous }),
      prepare: formula(operators, PREPARE, {
        ...{ rho, lambda, charge, gain, hasDensity: density !== undefined },
        ...{ v: fluxes.velocities.components(0, d), speed: fluxes.speeds },
        ...{ opening: fluxes.openings, outflow: fluxes.outflows },
        massFlux: this.#flux.map((along) => along.component(density ?? 0)),
      }),
      update: formula(operators, UPDATE, {
        ...{ rho, volume, charge, isField, U: U.components(0, U.width), gain },
        m: inField.map((k, c) => isField[c] ? U.component(m!.offset + k) : 0),
      }),
    };
    if (!sim.hoop) return;
    const Br = magnetic ? diffused.component(magnetic.offset) : 0;
    this.#addHoop = formula(operators, HOOP, {
      gain,
      charge,
      Br,
      a: region.graph.hoopWeights!,
      hoop: sim.hoop,
      radial: this.#flux[0],
    });
  }

  /** The rate of the sources that its last result lacks, besides those of the step. */
  get lacking(): Field | undefined {
    return this.#balance?.lacking;
  }

  /**
   * Takes the region's nodes in `sim.state` from the start of the step to its end. Returns false if they did not stay
   * admissible. Every rank must call it.
   */
  advance(): boolean {
    for (let halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
      this.#balance?.begin(this.#region.nodes.list(), halvings === 0);
      if (this.#tryAt(COURANT / 2 ** halvings, halvings === 0)) return true;
      if (this.#sim.comm.rank === 0) this.#sim.count("limiter: first-order steps that lost positivity");
    }
    return false;
  }

  #tryAt(courant: number, splitsSpeeds: boolean): boolean {
    const sim = this.#sim, { state, comm } = sim, { restart, prepare, update } = this.#formulas, fluxes = this.#fluxes;
    const nodes = this.#region.nodes.list(), inside = this.#region.inside.list();
    const finish = (time: number): void => {
      state.exchange();
      sim.imposeBoundaries(time);
    };
    restart({}, nodes);
    fluxes.begin();
    this.#loans.lend(this.transfers, this.#balance?.base);
    finish(sim.time);
    for (let left = sim.dt, taken = 0; left > 0; taken++) {
      this.#evaluate(nodes, sim.time + (sim.dt - left));
      prepare({ split: splitsSpeeds }, nodes);
      this.#balance?.takeOut(nodes);
      const fastest = fluxes.measure();
      const steps = Math.ceil(left * reduceNumber(comm, fastest >= 0 ? fastest : Infinity, "max") / courant) || 1;
      if (!(taken + steps <= MOST_SUB_STEPS)) return false;
      const tau = left / steps;
      fluxes.add(this.#gains, this.#flux, tau);
      this.#addHoop?.({ tau }, inside);
      update({ tau }, inside);
      left = steps > 1 ? left - tau : 0;
      finish(sim.time + (sim.dt - left));
    }
    if (this.#region.hasLight) {
      this.#loans.repay(this.transfers);
      finish(sim.time + sim.dt);
    }
    this.#balance?.finish(fluxes, this.#flux, nodes);
    return reduceNumber(comm, Number(this.#areAdmissible(inside)), "min") === 1;
  }

  /** The flux and the wave speed. What a cleaning plugin adds to the flux is left out: it need not keep a gas positive. */
  #evaluate(nodes: Int32Array, time: number): void {
    const additions = this.#sim.hooksOf("addFlux");
    // A system need not write what is zero.
    if (additions.length > 0) [...this.#flux, this.#sim.hoop].forEach((field) => field?.clear());
    using spare = this.#sim.borrow();
    this.#askSystem(nodes, spare);
    for (const { plugin, call } of additions) if (plugin.role !== "cleaning") call(this.#flux, time);
    this.#sim.stateChanged();
  }

  /** `spare` takes what a system writes for axes that the mesh lacks. */
  #askSystem(nodes: Int32Array, spare: Field): void {
    const { system, hoop, state: { data: u, stride }, space: { dimension: d, coordinates } } = this.#sim,
      flux = this.#flux;
    const fx = flux[0].data, fy = (flux[1] ?? spare).data, fz = (flux[2] ?? spare).data;
    const speeds = this.#waveSpeeds.data, place = this.#place, moves = system.dependsOnPlace === true;
    for (let n = 0; n < nodes.length; n++) {
      const node = nodes[n];
      for (let axis = 0; moves && axis < d; axis++) place[axis] = coordinates[node * d + axis];
      system.flux(u, node * stride, fx, fy, fz, place);
      if (hoop) system.hoop!(u, node * stride, hoop.data, place);
      speeds[node] = system.waveSpeed(u, node * stride, place);
    }
  }

  #areAdmissible(nodes: Int32Array): boolean {
    const { state: { data: u, stride }, space: { owned } } = this.#sim;
    for (let n = 0; n < nodes.length; n++) {
      if (nodes[n] < owned && !this.#quantities.isAdmissible(u, nodes[n] * stride)) return false;
    }
    return true;
  }
}
