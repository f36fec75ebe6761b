import { join } from "node:path";
import { Accounts } from "../core/accounts.ts";
import { Inspector } from "../core/inspector.ts";
import { runLoop, writeOutput } from "../core/loop.ts";
import type { RankSimulation } from "../core/simulation.ts";
import type { Summary } from "../core/summary.ts";
import { reduceNumber } from "../numerics/parallel/collectives.ts";
import type { Communicator } from "../numerics/parallel/communicator.ts";
import { countingCommunicator } from "../numerics/parallel/counting.ts";
import { InputError, messageAndOrigin, messageOf, StepFailure } from "../numerics/support/errors.ts";
import { ADVICE } from "../plugins/catalogue.ts";
import { divergenceMeasure } from "../plugins/cleaning/divergence.ts";
import { writeVtu } from "../plugins/output/vtk_writers.ts";
import { buildSimulation } from "./build.ts";
import { Checkpoints } from "./checkpoint/checkpoints.ts";
import { configurationOf } from "./configuration.ts";
import { type ErrorMeter, exactErrorMeter, referenceErrorMeter } from "./error_meters.ts";
import { LAST_GOOD_STEM } from "./file_names.ts";
import { carryOn, startAfresh } from "./first_state.ts";
import { takeFolder, writeSummary } from "./folder.ts";
import type { Observer } from "./job.ts";
import { Ledger } from "./ledger.ts";
import { pacer } from "./pacer.ts";
import type { Plan } from "./plan.ts";

function errorMeterOf({ reference, scenario }: Plan, sim: RankSimulation): ErrorMeter | undefined {
  if (reference) return referenceErrorMeter(sim, reference);
  try {
    return scenario.exact && exactErrorMeter(sim);
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`The exact solution threw: ${messageAndOrigin(error)}`);
  }
}

/** One rank's part of a run, from set-up to the summary. */
export class RankRun {
  readonly sim: RankSimulation;
  readonly #plan: Plan;
  readonly #observer: Observer;
  readonly #inspector: Inspector;
  readonly #checkpoints: Checkpoints;
  readonly #ledger: Ledger;
  readonly #measureErrors?: ErrorMeter;
  #hasStarted = false;
  #summary?: Summary;

  /** Builds the simulation and its first state. Bad input shows here, before any file is touched. */
  static async create(plan: Plan, comm: Communicator, observer: Observer, startedAt: number): Promise<RankRun> {
    for (const notice of plan.notices) observer.notice?.(notice);
    const sim = await buildSimulation(plan.scenario, {
      comm: comm.size > 1 ? countingCommunicator(comm) : comm,
      scenarioDirectory: plan.scenarioDirectory,
      directory: plan.job.options.out ?? Deno.cwd(),
      onNotice: (message) => observer.notice?.(message),
      accounts: new Accounts((message) => observer.warning?.(message)),
    });
    return new RankRun(plan, sim, observer, startedAt);
  }

  private constructor(plan: Plan, sim: RankSimulation, observer: Observer, startedAt: number) {
    this.sim = sim;
    this.#plan = plan;
    this.#observer = observer;
    this.#inspector = new Inspector(sim, ADVICE);
    this.#checkpoints = new Checkpoints(sim, plan.job.options);
    const configuration = configurationOf(plan, sim);
    const saved = plan.job.resumes ? carryOn(sim, this.#inspector, this.#checkpoints, configuration) : undefined;
    if (!saved) startAfresh(sim, this.#inspector);
    this.#ledger = new Ledger(sim, this.#inspector, configuration, startedAt, saved);
    this.#measureErrors = errorMeterOf(plan, sim);
    for (const { plugin, call } of sim.hooks.on("start")) if (plugin.role !== "output") call();
  }

  /**
   * Runs to the end, a stop or a failure of the method. Any other error is this rank's alone: the caller must end the
   * other ranks, and may then `abandon` the run.
   */
  async execute(): Promise<Summary> {
    const { sim } = this;
    reduceNumber(sim.comm, 0, "sum"); // No file is touched until every rank has accepted its input.
    this.#observer.accepted?.();
    using _folder = sim.comm.rank === 0 ? takeFolder(this.#plan) : undefined;
    reduceNumber(sim.comm, 0, "sum");
    this.#hasStarted = true;
    for (const { plugin, call } of sim.hooks.on("start")) if (plugin.role === "output") call();
    this.#ledger.startStepping();
    this.#observer.started?.(sim);

    const ending = await this.#advance();
    sim.accounts.enter("summary");
    // Written before the last hooks too, because a report takes a while and a batch system may not wait.
    const summary = this.#record(this.#ledger.summary(ending, {
      drift: this.#ledger.drift(),
      divergence: divergenceMeasure(sim),
      errors: ending.status === "finished" ? this.#measureErrors?.() : undefined,
      interventions: this.#ledger.interventions(),
    }));
    for (const { call } of sim.hooks.on("finish")) await call(summary);
    return this.#record(this.#ledger.summary(summary, summary));
  }

  /** Records an error from `execute` as a failed run, from what this rank knows. One from set-up is thrown again. */
  abandon(error: unknown): Summary {
    if (!this.#hasStarted) throw error;
    const ending = { status: "failed", reason: this.#summary?.reason ?? messageOf(error) } as const;
    const summary = this.#ledger.summary(
      ending,
      this.#summary ?? { drift: {}, interventions: this.sim.accounts.counts },
    );
    return writeSummary(this.#plan.job, summary);
  }

  async #advance(): Promise<Pick<Summary, "status" | "reason">> {
    const { sim } = this, { job } = this.#plan, nextVerdict = pacer(sim, this.#observer);
    const checkpoint = (): boolean => this.#checkpoints.save(() => this.#ledger.save(job));
    try {
      if (!job.resumes) await writeOutput(sim);
      const status = await runLoop(sim, this.#inspector, async () => {
        const verdict = await nextVerdict(this.#checkpoints.isDue);
        if (verdict === "checkpoint") checkpoint();
        return verdict !== "stop";
      });
      if (checkpoint() || status === "finished") return { status };
      return { status: "failed", reason: "The run was told to stop, but its checkpoint could not be written." };
    } catch (error) {
      // A lone rank has nobody to wait for, whatever went wrong.
      if (!(error instanceof StepFailure) && sim.comm.size > 1) throw error;
      return { status: "failed", reason: messageOf(error) + this.#writeLastGood() };
    }
  }

  /** Returns the line that tells the user about it. */
  #writeLastGood(): string {
    const { options: { out }, recordsReport } = this.#plan.job;
    // The folder of a run that only records for someone else's report is temporary.
    if (out === undefined || recordsReport) return "";
    try {
      return `\nThe last good state is in ${join(this.sim.directory, writeVtu(this.sim, LAST_GOOD_STEM))}.`;
    } catch (error) {
      return `\nThe last good state could not be written: ${messageOf(error)}`;
    }
  }

  #record(summary: Summary): Summary {
    return this.#summary = this.sim.comm.rank === 0 ? writeSummary(this.#plan.job, summary) : summary;
  }
}
