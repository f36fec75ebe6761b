import { decayReach, type Field, reduceNumber, type Simulation } from "../../../toolkit.ts";
import type { Half, SplitTerm, Stepping } from "../splitting.ts";
import { changeMeter } from "./change_meter.ts";
import type { ExtremumGuard } from "./extrema.ts";
import type { LeftOut } from "./left_out.ts";
import { LoneStages } from "./lone_stages.ts";
import { classicalStep, type Method } from "./methods.ts";
import type { Term } from "./term.ts";

/** A term is split off when it would shorten the step by this factor, and comes back when it would not at all. */
const WORTHWHILE = 2;
/** Half a step should change the quantities by no more than this share of their variation. */
const LARGEST_CHANGE = 0.1;
/** One that changes them by this many times as much is taken again in two parts. */
const REJECTED = 3;
/** The step grows by at most this factor in each half. */
const GROWTH = 2;
const SAME_COEFFICIENT = 1e-4;

/** What a term needs to be split off. */
export interface Parts {
  readonly term: Term;
  readonly stepping: Stepping;
  readonly method: Method;
  readonly leftOut: LeftOut;
  readonly guard?: ExtremumGuard;
}

/** Decides when a term is split off, and how long the steps may then be. They start at the explicit size. */
export class SuperSteps implements SplitTerm {
  /** The step that accuracy allows, or 0 before the first. */
  readonly memory = { isSplit: false, accurate: 0 };
  /** The term's fastest rate at the start of the step. */
  fastestRate = 0;
  readonly #sim: Simulation;
  readonly #parts: Parts;
  #tools?: { stages: LoneStages; measureChange: (earlier: Field) => number };

  constructor(sim: Simulation, parts: Parts) {
    this.#sim = sim;
    this.#parts = parts;
  }

  choose(dt: number): number | undefined {
    const { memory } = this, { stepping, method, leftOut } = this.#parts, wasSplit = memory.isSplit;
    const rate = this.fastestRate = this.#measureRate(this.#sim.time), explicit = decayReach(this.#sim) / rate;
    memory.isSplit = stepping === "auto" ? dt > explicit * (memory.isSplit ? 1 : WORTHWHILE) : stepping === "split";
    if (!memory.isSplit) return void (memory.accurate = 0);
    leftOut.renew(wasSplit);
    memory.accurate = Math.min(
      Math.max(memory.accurate, explicit),
      2 * method.longestReach / rate,
      this.#sim.scenario.endTime,
    );
    // A wave that turned by over half a period in a step would answer the balanced part with the wrong sign, and grow.
    return Math.min(memory.accurate, leftOut.balanced ? classicalStep(this.#sim) : Infinity);
  }

  advance(from: number, span: number, half: Half): void {
    const { balanced } = this.#parts.leftOut;
    using before = balanced && this.#sim.borrow();
    before?.copy(this.#sim.state);
    if (span > 0) this.#advance(from, span);
    balanced?.record(half, before!, span);
  }

  #advance(from: number, span: number): void {
    const sim = this.#sim, { memory } = this, { term, leftOut, method } = this.#parts;
    const { stages, measureChange } = this.#tools ??= {
      stages: new LoneStages(sim, term, leftOut.load),
      measureChange: changeMeter(sim, term),
    };
    using start = sim.borrow(), earlier = sim.borrow(term.quantities.width);
    start.copy(sim.state);
    term.updateQuantities();
    earlier.copy(term.quantities);
    let rate = this.#measureRate(from + span / 2);
    method.advance(stages, from, span, rate * span);
    // Fixed coefficients keep the stages linear, and so stable. If the result has others, their mean keeps the order.
    if (term.arrangement.varying.length > 0 && this.#takeMeanCoefficients(start, from + span / 2, span, rate)) {
      sim.state.copy(start);
      rate = term.fastestRate(from);
      method.advance(stages, from, span, rate * span);
    }
    term.updateQuantities();
    const change = measureChange(earlier);
    if (!(change < REJECTED * LARGEST_CHANGE) && span * rate > decayReach(sim) && Number.isFinite(start.dot(start))) {
      sim.state.copy(start);
      this.#advance(from, span / 2);
      return this.#advance(from + span / 2, span / 2);
    }
    memory.accurate = Math.min(GROWTH * memory.accurate, 2 * span * LARGEST_CHANGE / change || 0);
    const held = this.#hold(start, span, rate);
    if (held > 0) sim.count("diffusion: nodes held within bounds", held);
  }

  /** Returns false if the coefficients of the result are as good as the same, and then leaves the result as it is. */
  #takeMeanCoefficients(start: Field, time: number, span: number, rate: number): boolean {
    const sim = this.#sim, { term } = this.#parts, { data, stride } = term.quantities;
    using result = sim.borrow(), before = sim.borrow(term.quantities.width);
    result.copy(sim.state);
    before.copy(term.quantities);
    this.#hold(start, span, rate);
    term.updateCoefficients(time);
    sim.state.copy(result);
    let differ = false;
    for (const { first } of term.arrangement.varying) {
      for (let at = first; at < data.length; at += stride) {
        differ ||= Math.abs(data[at] - before.data[at]) > SAME_COEFFICIENT * data[at];
        data[at] = (data[at] + before.data[at]) / 2;
      }
    }
    return reduceNumber(sim.comm, Number(differ), "max") > 0;
  }

  #measureRate(time: number): number {
    this.#parts.term.updateCoefficients(time);
    return this.#parts.term.fastestRate(time);
  }

  /** Returns how many of this rank's nodes the guard has held. */
  #hold(start: Field, span: number, rate: number): number {
    const { term, guard, method } = this.#parts, { load } = this.#parts.leftOut, rings = method.ringsFor(span * rate);
    if (!load || load.width > 1) return guard?.hold(start, rings) ?? 0;
    using leftOut = term.borrow();
    this.#tools!.stages.solve(leftOut, load);
    leftOut.combine([span, leftOut]);
    return guard?.hold(start, rings, leftOut) ?? 0;
  }
}
