import { EdgeFluxes, type Field, reduceNumber, type Simulation } from "../../toolkit.ts";
import type { Quantities } from "../equations/quantities.ts";
import { Loans } from "./loans.ts";
import type { Region } from "./region.ts";

/** The share of the longest admissible sub-step that is taken. */
const COURANT = 0.95;
/** A scheme that has lost positivity is run again, with d_ij = lambda |c_ij| and sub-steps half as long. */
const MOST_HALVINGS = 2;
/** A step that needs more sub-steps than this is better retried. */
const MOST_SUB_STEPS = 200;

/**
 * The Lax-Friedrichs scheme on a region's edges, in forward Euler sub-steps:
 *   m_i dU_i/dt = sum_j d_ij (U_j - U_i) - c_ij.(F_j - F_i),   d_ij = the greater of |u.c_ij| + (lambda - |u|) |c_ij| at the ends.
 * If tau (sum_j d_ij + lambda_i |sum_j c_ij|) <= m_i, the new U_i is a mixture of U_i and of states U -+ F.n / lambda,
 * which are admissible for a gas (Perthame and Shu 1996). The second sum is zero except on the boundary.
 */
export class FirstOrderScheme {
  /** For each of the region's edges in turn, what its first end has received from its second. */
  readonly transfers: Float64Array;
  readonly #sim: Simulation;
  readonly #region: Region;
  readonly #quantities: Quantities;
  readonly #loans: Loans;
  readonly #fluxes: EdgeFluxes;
  readonly #gains: Field;
  /** Each node's velocity u, and the rest of its wave speed, lambda - |u|. */
  readonly #velocities: Float64Array;
  readonly #speeds: Float64Array;
  readonly #outflows: Float64Array;
  readonly #divergences: Float64Array;
  readonly #areas: Float64Array;
  /** |sum_j c_ij| at each node. */
  readonly #openings: Float64Array;
  readonly #magnetic?: { B: number; m: number; components: number };
  readonly #place = new Float64Array(3);

  constructor(sim: Simulation, region: Region, quantities: Quantities) {
    const { space: { dimension: d, total }, layout } = sim, { ends, faces } = region.graph;
    this.#sim = sim;
    this.#region = region;
    this.#quantities = quantities;
    this.#loans = new Loans(sim, region, quantities);
    this.#fluxes = new EdgeFluxes(sim.operators, region.graph, sim.state);
    this.transfers = this.#fluxes.transfers;
    this.#gains = sim.field();
    [this.#speeds, this.#outflows, this.#divergences] = [0, 1, 2].map(() => new Float64Array(total));
    this.#velocities = new Float64Array(total * d);
    const sums = new Float64Array(total * d);
    for (let k = 0; k < faces.length; k++) {
      sums[ends[2 * Math.floor(k / d)] * d + k % d] += faces[k];
      sums[ends[2 * Math.floor(k / d) + 1] * d + k % d] -= faces[k];
    }
    this.#areas = lengths(faces, d);
    this.#openings = lengths(sums, d);
    const B = layout.find("B"), m = layout.find("m");
    if (B && m?.components === B.components && quantities.density !== undefined && d > 1) {
      this.#magnetic = { B: B.offset, m: m.offset, components: B.components };
    }
  }

  /**
   * Takes the region's nodes in `sim.state` from the start of the step to its end. Returns false if they did not stay
   * admissible. Every rank must call it.
   */
  advance(): boolean {
    for (let halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
      if (this.#tryAt(COURANT / 2 ** halvings, halvings === 0)) return true;
      if (this.#sim.comm.rank === 0) this.#sim.count("limiter: first-order steps that lost positivity");
    }
    return false;
  }

  #tryAt(courant: number, splitsSpeeds: boolean): boolean {
    const sim = this.#sim, { state, comm } = sim, { stride } = state, { nodes, edges, hasWeightless } = this.#region;
    const finish = (time: number): void => {
      state.exchange();
      sim.imposeBoundaries(time);
    };
    for (let n = 0; n < nodes.size; n++) {
      for (let at = nodes.members[n] * stride, end = at + stride; at < end; at++) {
        state.data[at] = sim.previous.data[at];
      }
    }
    this.#fluxes.begin(edges);
    this.#loans.lend(this.transfers);
    finish(sim.time);
    let isAdmissible = true;
    using borrowed = new DisposableStack();
    const flux = sim.operators.derivative.map(() => borrowed.use(sim.borrow()));
    for (let left = sim.dt, taken = 0; left > 0; taken++) {
      this.#evaluateNodes(flux, sim.time + (sim.dt - left));
      this.#splitSpeeds(flux, splitsSpeeds ? this.#quantities.density : undefined);
      const steps = Math.ceil(left * reduceNumber(comm, this.#measureEdges(), "max") / courant) || 1;
      if (!(taken + steps <= MOST_SUB_STEPS)) return false;
      const tau = left / steps;
      this.#fluxes.add(this.#gains, state, flux, tau);
      isAdmissible = this.#update(tau) && isAdmissible;
      left = steps > 1 ? left - tau : 0;
      finish(sim.time + (sim.dt - left));
    }
    if (hasWeightless) {
      this.#loans.repay(this.transfers);
      finish(sim.time + sim.dt);
    }
    return reduceNumber(comm, Number(isAdmissible), "min") === 1;
  }

  /** The flux and the wave speed. What a cleaning plugin adds to the flux is left out: it need not keep a gas positive. */
  #evaluateNodes(flux: readonly Field[], time: number): void {
    const sim = this.#sim, { system, state: { data: u, stride }, space: { dimension: d, coordinates } } = sim;
    const { members, size } = this.#region.nodes, place = this.#place, moves = system.dependsOnPlace === true;
    using spare = sim.borrow();
    const [fx, fy, fz] = [0, 1, 2].map((k) => (flux[k] ?? spare).data);
    const speeds = this.#speeds, outflows = this.#outflows, divergences = this.#divergences, gains = this.#gains.data;
    const additions = sim.hooksOf("addFlux");
    if (additions.length > 0) flux.forEach((field) => field.clear());
    for (let n = 0; n < size; n++) {
      const node = members[n], at = node * stride;
      for (let axis = 0; moves && axis < d; axis++) place[axis] = coordinates[node * d + axis];
      // A system need not write what is zero.
      for (let c = at; c < at + stride; c++) {
        gains[c] =
          fx[c] =
          fy[c] =
          fz[c] =
            0;
      }
      system.flux(u, at, fx, fy, fz, place);
      speeds[node] = system.waveSpeed(u, at, place);
      outflows[node] = speeds[node] * this.#openings[node];
      divergences[node] = 0;
    }
    for (const { plugin, call } of additions) if (plugin.role !== "cleaning") call(flux, time);
  }

  /** Takes the velocity out of each node's wave speed, if a density is given to find it from. */
  #splitSpeeds(flux: readonly Field[], density?: number): void {
    const { data: u, stride } = this.#sim.state, { members, size } = this.#region.nodes, d = flux.length;
    const velocities = this.#velocities, speeds = this.#speeds;
    for (let n = 0; n < size; n++) {
      const node = members[n];
      let square = 0;
      for (let axis = 0; axis < d; axis++) {
        const v = density === undefined ? 0 : flux[axis].data[node * stride + density] / u[node * stride + density];
        velocities[node * d + axis] = v;
        square += v * v;
      }
      speeds[node] = Math.max(0, speeds[node] - Math.sqrt(square));
    }
  }

  /** Finds each d_ij, and m_i div B. Returns one over the longest admissible sub-step. */
  #measureEdges(): number {
    const { state: { data: u, stride }, space: { dimension: d, owned } } = this.#sim, { edges, inside } = this.#region;
    const { ends: list, coefficients } = this.#fluxes, speeds = this.#speeds, outflows = this.#outflows;
    const divergences = this.#divergences, velocities = this.#velocities, B = this.#magnetic?.B ?? -1;
    const areas = this.#areas, { volumes } = this.#loans;
    for (let n = 0, at = 0; n < edges.size; n++, at += 1 + d) {
      const i = list[3 * n], j = list[3 * n + 1], area = areas[edges.members[n]];
      let fromI = 0, fromJ = 0;
      for (let axis = 0; axis < d; axis++) {
        fromI += coefficients[at + 1 + axis] * velocities[i * d + axis];
        fromJ += coefficients[at + 1 + axis] * velocities[j * d + axis];
      }
      const diffusion = Math.max(Math.abs(fromI) + area * speeds[i], Math.abs(fromJ) + area * speeds[j]);
      coefficients[at] = diffusion;
      outflows[i] += diffusion;
      outflows[j] += diffusion;
      if (B < 0) continue;
      let charge = 0;
      for (let axis = 0; axis < d; axis++) {
        charge += coefficients[at + 1 + axis] * (u[j * stride + B + axis] - u[i * stride + B + axis]);
      }
      divergences[i] += charge;
      divergences[j] += charge;
    }
    let fastest = 0;
    for (let n = 0; n < inside.size; n++) {
      const node = inside.members[n];
      if (node < owned) fastest = Math.max(fastest, outflows[node] / volumes[node]);
    }
    return fastest >= 0 ? fastest : Infinity;
  }

  /** Returns whether the owned nodes are admissible. */
  #update(tau: number): boolean {
    const { state: { data: u, stride }, space: { owned } } = this.#sim, { members, size } = this.#region.inside;
    const gains = this.#gains.data, { volumes } = this.#loans, quantities = this.#quantities, magnetic = this.#magnetic;
    let isAdmissible = true;
    for (let n = 0; n < size; n++) {
      const node = members[n], at = node * stride;
      if (node >= owned) continue;
      if (magnetic) {
        // Janhunen's term, dB/dt += -u div B. Without it the gas loses the heat (u.B) div B, which it may not have.
        const charge = tau * this.#divergences[node] / u[at + quantities.density!];
        for (let c = 0; c < magnetic.components; c++) gains[at + magnetic.B + c] -= charge * u[at + magnetic.m + c];
      }
      for (let c = 0, share = 1 / volumes[node]; c < stride; c++) u[at + c] += share * gains[at + c];
      if (!quantities.isAdmissible(u, at)) isAdmissible = false;
    }
    return isAdmissible;
  }
}

function lengths(vectors: Float64Array, dimension: number): Float64Array {
  const squares = new Float64Array(vectors.length / dimension);
  for (let k = 0; k < vectors.length; k++) squares[Math.floor(k / dimension)] += vectors[k] ** 2;
  return squares.map(Math.sqrt);
}
