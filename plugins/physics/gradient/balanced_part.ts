// Splitting errs where a stiff term D balances others, as viscosity does a force beside a wall: each part alone moves the
// state far, and they do not quite undo one another. With the balanced rate c handed over, the parts are dU/dt = D - c and
// dU/dt = rest + c, and both keep a steady state (Speth, Green, MacNamara and Strang, SIAM J. Numer. Anal. 51, 3084).
import { type Column, type Field, type Formula, formula, type Simulation } from "../../../toolkit.ts";
import { imposeOnDiffusion } from "../../boundary/shared_hooks.ts";
import type { Half } from "../splitting.ts";
import type { Term } from "./term.ts";

/** The share of the way to its target that c goes in a step. If it followed the waves a step late, it would feed them. */
const PACE = 0.25;
/** The share of a step over which the boundaries' answer to c is measured. */
const PROBE = 0.01;
/** A total counts as kept if it has changed by less than this share of what has moved. */
const KEPT = 1e-6;

// `own` is the term's change in the last step, and `whole` that of all terms. Its first variable says how far they balance.
const FOLLOW = `
  own = opening + closing
  leading = leadingOpening + leadingClosing
  whole = leadingState - leadingStart
  size = dot(leading, leading)
  target = size > 0 ? max(0, 1 - dot(whole, whole) / size) * own / dt : 0
  c = c + PACE * (target - c)`;

const SUMS = `
  own = opening + closing
  ownNet += weight * own
  ownGross += abs(weight * own)
  net += weight * c
  gross += weight * abs(c)`;

const counts = new WeakMap<Simulation, number>();

/** That rate c, from the last steps. */
export class BalancedPart {
  readonly rate: Field;
  readonly #sim: Simulation;
  readonly #term: Term;
  readonly #formulas: Record<Half | "follow" | "begin" | "add" | "measure", Formula>;
  readonly #byComponent: { sum: Formula; shift: Formula }[];
  /** How long c has been taken out of the term in each half of this step. */
  readonly #spans = { opening: 0, closing: 0 };

  /** Call it in `setup`. */
  constructor(sim: Simulation, term: Term) {
    const { operators } = sim, { changed, targets } = term.arrangement, U = term.inState(sim.state), n = U.length;
    const name = `diffusion ${counts.set(sim, (counts.get(sim) ?? 0) + 1).get(sim)}`;
    const saved = sim.savedField(`last step of ${name}`, 3 * n, "interpolate");
    const [start, opening, closing] = [0, 1, 2].map((k) => saved.components(k * n, n));
    this.#sim = sim;
    this.#term = term;
    this.rate = sim.savedField(`balanced part of ${name}`, targets.length, "interpolate");
    const c = term.inLoad(this.rate), lead = (all: Column[]): Column[] => all.slice(0, changed[0].slot.components);
    const record = (half: Column[]): Formula => formula(operators, "half = U - before + span * c", { half, U, c });
    this.#formulas = {
      follow: formula(operators, FOLLOW, {
        ...{ PACE, c, opening, closing },
        ...{ leadingState: lead(U), leadingStart: lead(start) },
        ...{ leadingOpening: lead(opening), leadingClosing: lead(closing) },
      }),
      begin: formula(operators, "start = U\nopening = 0 * U\nclosing = 0 * U", { start, opening, closing, U }),
      opening: record(opening),
      closing: record(closing),
      add: formula(operators, "U = U + span * c", { U, c }),
      measure: formula(operators, "c = (U - before) / span", { U, c }),
    };
    this.#byComponent = c.map((c, k) => ({
      sum: formula(operators, SUMS, { c, opening: opening[k], closing: closing[k], weight: operators.weights }),
      shift: formula(operators, "c = c - share * abs(c)", { c }),
    }));
  }

  /** At the start of a step in which the term is split off. Every rank must call it. */
  renew(wasSplit: boolean): void {
    const { dt } = this.#sim;
    if (wasSplit && dt > 0) {
      this.#formulas.follow({ dt });
      this.rate.exchange();
      this.#dropHeldPart(PROBE * dt);
      this.#keepTotals();
    } else this.rate.clear();
    this.#formulas.begin();
    this.#spans.opening = 0;
  }

  /** Notes what a half of so long a span has done since the state was `before`. It may be noted again, for another try. */
  record(half: Half, before: Field, span: number): void {
    const spans = this.#spans, { dt, space: { total } } = this.#sim;
    spans[half] = span;
    this.#formulas[half]({ before: this.#term.inState(before), span });
    // If the term is ahead of the run, the integrator has added c for another time than it was taken out for.
    if (half === "closing") this.#formulas.add({ span: spans.opening + spans.closing - dt }, 0, total);
  }

  /** Keeps what the boundaries let c do in a short time. Nothing would answer the rest, so it would grow for ever. */
  #dropHeldPart(span: number): void {
    const sim = this.#sim, { total } = sim.space;
    using kept = sim.borrow(), before = sim.borrow();
    kept.copy(sim.state);
    imposeOnDiffusion(sim, sim.time);
    before.copy(sim.state);
    sim.state.copy(kept);
    this.#formulas.add({ span }, 0, total);
    imposeOnDiffusion(sim, sim.time);
    this.#formulas.measure({ before: this.#term.inState(before), span }, 0, total);
    sim.state.copy(kept);
  }

  /** Gives c no integral where the term has kept a total. The limiter would take it for a source, and not conserve it. */
  #keepTotals(): void {
    const { comm, space: { total } } = this.#sim;
    for (const { sum, shift } of this.#byComponent) {
      const { ownNet, ownGross, net, gross } = sum(), sums = Float64Array.of(ownNet, ownGross, net, gross);
      comm.reduce(sums, "sum");
      if (Math.abs(sums[0]) <= KEPT * sums[1] && sums[3] > 0) shift({ share: sums[2] / sums[3] }, 0, total);
    }
  }
}
