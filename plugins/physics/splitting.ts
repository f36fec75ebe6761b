// Strang's splitting, for terms that are too stiff for the integrator: each acts alone for half of a step before it, and
// in the reverse order for the rest after it.
import { endOfStep, type Field, type Hooks, type Simulation } from "../../toolkit.ts";

/** How a term is advanced: "auto" splits it off only where it would shorten the step. */
export type Stepping = "auto" | "explicit" | "split";

/** The part of a step before the integrator, or that after it. */
export type Half = "opening" | "closing";

/** A term that may be split off. */
export interface SplitTerm {
  /** Decides for the coming step, which the rest allow to be `dt`. If it is split off, gives its own longest step. */
  choose(dt: number): number | undefined;
  /** Moves `sim.state`, ghosts too, on by this term alone. The span of a closing half may be 0. */
  advance(from: number, span: number, half: Half): void;
  /** What it remembers from step to step, as JSON. */
  memory: object;
}

/** A step that is shorter than this share of the expected one has been set by something else. */
const AS_EXPECTED = 0.99;

const plannedStep = (sim: Simulation, longest: number): number => endOfStep(sim, longest) - sim.time;

class Splitter {
  readonly terms: SplitTerm[] = [];
  /** What the terms have added to the state since the integrator's last result. */
  readonly change: Field;
  /** How far they are ahead of the run; the step that was expected, or 0; and whether `change` holds anything. */
  memory = { lead: 0, expected: 0, hasChanged: false };
  longest = Infinity;
  readonly #sim: Simulation;
  #active: SplitTerm[] = [];
  #leadAtStart = 0;

  constructor(sim: Simulation) {
    this.#sim = sim;
    this.change = sim.savedField("change by split terms", sim.layout.width, "conserve");
  }

  /**
   * The step's size is not known yet, so this goes by what is expected, and `finish` makes up the difference. The first
   * step has nothing to go by, and leaves it all to `finish`.
   */
  begin(): void {
    const sim = this.#sim, { terms, memory } = this, isAsExpected = sim.dt >= AS_EXPECTED * memory.expected;
    const allowed = sim.cfl / sim.crossingRate;
    const others = isAsExpected ? Infinity : sim.dt;
    const limits = terms.map((term) => term.choose(plannedStep(sim, Math.min(allowed, others))));
    this.#active = terms.filter((_, k) => limits[k] !== undefined);
    this.longest = Math.min(...limits.map((limit) => limit ?? Infinity));
    if (this.#active.length === 0) {
      this.#leadAtStart = memory.lead = memory.expected = 0;
      return;
    }
    memory.expected = plannedStep(sim, Math.min(allowed, this.longest));
    const half = sim.step === 0 ? 0 : Math.min(memory.expected, others) / 2;
    this.#leadAtStart = Math.max(memory.lead, half);
    if (half <= memory.lead) return;
    this.#advance(this.#active, sim.time + memory.lead, half - memory.lead, "opening");
    sim.measureWaves();
  }

  /** It may be called again, for a shorter try. */
  finish(): void {
    const { time, dt } = this.#sim, lead = this.#leadAtStart;
    this.memory.hasChanged = false;
    this.memory.lead = Math.max(0, lead - dt);
    if (this.#active.length > 0) {
      this.#advance(this.#active.toReversed(), time + lead, Math.max(0, dt - lead), "closing");
    }
  }

  #advance(terms: readonly SplitTerm[], from: number, span: number, half: Half): void {
    const sim = this.#sim, { change, memory } = this;
    change.combine([-1, sim.state], ...memory.hasChanged ? [[1, change] as const] : []);
    for (const term of terms) term.advance(from, span, half);
    change.combine([1, change], [1, sim.state]);
    memory.hasChanged = true;
    sim.stateChanged();
  }
}

const splitters = new WeakMap<Simulation, Splitter>();

/** In `beforeStep`: what split terms have added to the state since the integrator's last result, if anything. */
export function splitChange(sim: Simulation): Field | undefined {
  const splitter = splitters.get(sim);
  return splitter?.memory.hasChanged ? splitter.change : undefined;
}

/** The hooks of such a term. Those of a run's first one act for all. */
export function splitHooks(sim: Simulation, term: SplitTerm): Hooks {
  const isFirst = !splitters.has(sim), splitter = splitters.get(sim) ?? new Splitter(sim);
  splitters.set(sim, splitter);
  splitter.terms.push(term);
  return {
    ...isFirst && {
      beforeStep: () => splitter.begin(),
      limitStep: () => splitter.longest,
      afterStep: () => splitter.finish(),
    },
    save: () => ({ own: term.memory, shared: isFirst ? splitter.memory : undefined }),
    restore(saved) {
      const { own, shared } = saved as Record<"own" | "shared", object | undefined>;
      Object.assign(term.memory, own);
      Object.assign(splitter.memory, shared);
    },
  };
}
