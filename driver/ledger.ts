import type { Configuration, Summary } from "../core/summary.ts";
import { shareJson } from "../numerics/parallel/collectives.ts";
import type { CountingCommunicator } from "../numerics/parallel/counting.ts";
import { conservedTotals } from "../plugins/output/totals.ts";
import { storable } from "./adapt/refinement.ts";
import type { Built } from "./build.ts";
import type { SavedRun } from "./checkpoint/saved_run.ts";
import { scenarioMarks } from "./edits.ts";
import { isPortable } from "./job.ts";
import { peakMemory } from "./peak_memory.ts";
import type { Plan } from "./plan.ts";

/** These phases are not part of a step. */
const BETWEEN_STEPS = ["output", "checkpoint", "summary"];

function sumByName(records: readonly Readonly<Record<string, number>>[]): Record<string, number> {
  const sums: Record<string, number> = {};
  for (const [name, value] of records.flatMap((record) => Object.entries(record))) {
    sums[name] = (sums[name] ?? 0) + value;
  }
  return sums;
}

/** Keeps the accounts of a run, across resumes. */
export class Ledger {
  /** The run on its present mesh. */
  built: Built;
  readonly #configuration: Configuration;
  readonly #earlier: Pick<SavedRun, "initialTotals" | "initialSizes" | "seconds">;
  readonly #startedAt: number;
  readonly #traffic?: CountingCommunicator["traffic"];
  #setupSeconds = 0;

  /** Every rank must call it, once the state is set. */
  constructor(built: Built, configuration: Configuration, startedAt: number, saved?: SavedRun) {
    const { sim } = this.built = built;
    this.#configuration = configuration;
    this.#startedAt = startedAt;
    this.#traffic = (sim.comm as Partial<CountingCommunicator>).traffic;
    this.#earlier = saved ?? {
      initialTotals: conservedTotals(sim),
      initialSizes: conservedTotals(sim, true),
      seconds: { setup: 0, stepping: 0, total: 0, phases: {} },
    };
  }

  /** Marks the end of set-up. */
  startStepping(): void {
    this.#setupSeconds = (performance.now() - this.#startedAt) / 1000;
    this.built.sim.accounts.enter("other");
    this.built.sim.accounts.seconds = {};
    for (const kind of Object.values(this.#traffic ?? {})) {
      Object.assign(kind, { calls: 0, messages: 0, bytes: 0, seconds: 0 });
    }
  }

  /** The wall-clock time so far. */
  seconds(): Summary["seconds"] {
    const earlier = this.#earlier.seconds, phases = sumByName([earlier.phases, this.built.sim.accounts.seconds]);
    const inSteps = Object.entries(phases).filter(([phase]) => !BETWEEN_STEPS.includes(phase));
    return {
      setup: earlier.setup + this.#setupSeconds,
      stepping: inSteps.reduce((sum, [, seconds]) => sum + seconds, 0),
      total: earlier.total + (performance.now() - this.#startedAt) / 1000,
      phases,
    };
  }

  /** The counts of all ranks. It also has rank 0 repeat the warnings of the others. Every rank must call it. */
  interventions(): Record<string, number> {
    const sim = this.built.sim,
      parts = shareJson(sim.comm, { counts: sim.accounts.counts, warnings: sim.accounts.warnings });
    for (const warning of parts.flatMap(({ warnings }) => warnings)) sim.warn(warning);
    return sumByName(parts.map(({ counts }) => counts));
  }

  /** The change of each total over the size that its variable had at the start. Every rank must call it. */
  drift(): Record<string, number> {
    const { initialTotals, initialSizes } = this.#earlier;
    return Object.fromEntries(
      Object.entries(conservedTotals(this.built.sim))
        .map(([name, total]) => [name, Math.abs(total - initialTotals[name]) / (Math.abs(initialSizes[name]) || 1)]),
    );
  }

  /** The accounts as a checkpoint keeps them. Every rank must call it. */
  save(plan: Plan): SavedRun {
    const { job } = plan,
      { out: _out, force: _force, maxWallTime: _limit, ...options } = job.options,
      { initialTotals, initialSizes } = this.#earlier;
    return {
      job: isPortable(job) ? { scenario: job.scenario, options } : undefined,
      threads: this.built.sim.comm.size,
      configuration: this.#configuration,
      marks: scenarioMarks(plan, this.built.sim),
      regularMesh: this.built.isRegular,
      mappedMesh: this.built.isMapped || undefined,
      refinement: this.built.refinement && storable(this.built.refinement),
      nodeSteps: this.built.sim.accounts.nodeSteps,
      initialTotals,
      initialSizes,
      minima: this.built.inspector.minima,
      interventions: this.interventions(),
      warnings: this.built.sim.accounts.warnings,
      seconds: this.seconds(),
    };
  }

  /** The summary, given the figures that take all ranks to measure. It needs no other rank. */
  summary(
    { status, reason }: Pick<Summary, "status" | "reason">,
    { drift, divergence, errors, interventions }: Pick<Summary, "drift" | "divergence" | "errors" | "interventions">,
  ): Summary {
    const { time, step, space: { whole }, comm, accounts: { warnings, nodeSteps } } = this.built.sim;
    return {
      status,
      reason,
      time,
      steps: step,
      nodes: whole.nodes,
      nodeSteps,
      cells: whole.cells,
      volume: whole.volume,
      threads: comm.size,
      seconds: this.seconds(),
      min: this.built.inspector.minima,
      drift,
      divergence,
      errors,
      interventions,
      warnings,
      communication: structuredClone(this.#traffic),
      peakMemory: peakMemory(),
      configuration: this.#configuration,
    };
  }
}
