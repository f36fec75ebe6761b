import { Accounts } from "../numerics/support/accounts.ts";
import { runLoop, writeOutput } from "../core/loop.ts";
import type { RankSimulation } from "../core/simulation.ts";
import type { Summary } from "../core/summary.ts";
import { reduceNumber } from "../numerics/parallel/collectives.ts";
import type { Communicator } from "../numerics/parallel/communicator.ts";
import { countingCommunicator } from "../numerics/parallel/counting.ts";
import { InputError, messageAndOrigin, messageOf, StepFailure } from "../numerics/support/errors.ts";
import { divergenceMeasure } from "../plugins/cleaning/divergence.ts";
import { isDue } from "./adapt/refinement.ts";
import { buildSimulation, type Built, rebuild, type Surroundings } from "./build.ts";
import { Checkpoints } from "./checkpoint/checkpoints.ts";
import { collapseWarner } from "./collapse.ts";
import { configurationOf } from "./configuration.ts";
import { measureEquilibrium } from "./equilibrium.ts";
import { type ErrorMeter, exactErrorMeter, referenceErrorMeter } from "./error_meters.ts";
import { carryOn, draftInitialState, startAfresh } from "./first_state.ts";
import { takeFolder, writeSummary } from "./folder.ts";
import type { Observer } from "./job.ts";
import { writeLastGood } from "./last_good.ts";
import { Ledger } from "./ledger.ts";
import { pacer } from "./pacer.ts";
import type { Plan } from "./plan.ts";
import { askedMesh } from "./remesh.ts";
import { lateOutputs } from "./writers.ts";

function errorMeterOf({ reference, scenario }: Plan, sim: RankSimulation): ErrorMeter | undefined {
  if (reference) return referenceErrorMeter(sim, reference);
  try {
    return scenario.exact && exactErrorMeter(sim);
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`The exact solution threw: ${messageAndOrigin(error)}`);
  }
}

/** What gives a new simulation its first state, but for the last touches. Every rank must call it. */
async function drafterFor(plan: Plan, where: Surroundings): Promise<(built: Built) => void> {
  const { from } = plan.job.options;
  if (from === undefined) return draftInitialState;
  const { readEarlierState } = await import("./checkpoint/earlier_state.ts"),
    { starterFrom } = await import("./earlier_run.ts");
  const start = starterFrom(await readEarlierState(from, plan, where), where.onNotice);
  return ({ sim }) => start(sim);
}

/** The first simulation, with a draft of its state unless the run resumes. Every rank must call it. */
async function buildFirst(plan: Plan, where: Surroundings): Promise<Built> {
  const draft = plan.job.resumes ? undefined : await drafterFor(plan, where);
  if (plan.scenario.adapt) return await (await import("./adapt/first_mesh.ts")).buildAdapted(plan, where, draft);
  const built = await buildSimulation(plan.scenario, { mesh: plan.firstMesh }, where, plan.job.resumes);
  draft?.(built);
  return built;
}

/** One rank's part of a run, from set-up to the summary. */
export class RankRun {
  readonly #plan: Plan;
  readonly #where: Surroundings;
  readonly #observer: Observer;
  readonly #checkpoints: Checkpoints;
  readonly #ledger: Ledger;
  /** It is made before the first step, so that a mistake in its input shows then. */
  readonly #firstMeter: { sim: RankSimulation; measure?: ErrorMeter };
  #hasStarted = false;
  #isStepping = false;
  readonly #startedAt: number;
  #summary?: Summary;

  /** Builds the simulation and its first state. Bad input shows here, before any file is touched. */
  static async create(plan: Plan, comm: Communicator, observer: Observer, startedAt: number): Promise<RankRun> {
    for (const notice of plan.notices) observer.notice?.(notice);
    // An adaptive run tries several first meshes, and only the last one's warnings hold.
    let isQuiet = true;
    const where: Surroundings = {
      comm: comm.size > 1 ? countingCommunicator(comm) : comm,
      accounts: new Accounts((message) => void (isQuiet || observer.warning?.(message))),
      scenarioDirectory: plan.scenarioDirectory,
      directory: plan.job.options.out ?? Deno.cwd(),
      onNotice: (message) => observer.notice?.(message),
    };
    if (comm.rank === 0) { for (const warning of lateOutputs(plan.scenario)) where.accounts.warn(warning); }
    let built: Built;
    try {
      built = await buildFirst(plan, where);
    } finally {
      isQuiet = false;
      for (const warning of where.accounts.warnings) observer.warning?.(warning);
    }
    return new RankRun(plan, built, where, observer, startedAt);
  }

  private constructor(plan: Plan, built: Built, where: Surroundings, observer: Observer, startedAt: number) {
    this.#plan = plan;
    this.#where = where;
    this.#observer = observer;
    this.#startedAt = startedAt;
    this.#checkpoints = new Checkpoints(plan.job.options);
    const configuration = configurationOf(plan, built.sim);
    const saved = plan.job.resumes ? carryOn(plan, built, this.#checkpoints, configuration, where.onNotice) : undefined;
    if (!saved) startAfresh(built, plan.job.options.from === undefined);
    this.#ledger = new Ledger(built, configuration, startedAt, saved);
    this.#firstMeter = { sim: built.sim, measure: errorMeterOf(plan, built.sim) };
    for (const { plugin, call } of built.sim.hooks.on("start")) if (plugin.role !== "output") call();
    measureEquilibrium(built.sim, !saved);
  }

  /** The simulation on the present mesh. */
  get sim(): RankSimulation {
    return this.#ledger.built.sim;
  }

  /**
   * Runs to the end, a stop or a failure of the method. Any other error is this rank's alone: the caller must end the
   * other ranks, and may then `abandon` the run.
   */
  async execute(): Promise<Summary> {
    const { comm } = this.#where;
    reduceNumber(comm, 0, "sum"); // No file is touched until every rank has accepted its input.
    this.#observer.accepted?.();
    using _folder = comm.rank === 0 ? takeFolder(this.#plan) : undefined;
    reduceNumber(comm, 0, "sum");
    this.#hasStarted = true;
    for (const { plugin, call } of this.sim.hooks.on("start")) if (plugin.role === "output") call();
    this.#ledger.startStepping();
    this.#observer.started?.(this.sim);

    this.#isStepping = true;
    const ending = await this.#advance(), { sim } = this;
    this.#isStepping = false;
    sim.accounts.enter("summary");
    // Written before the last hooks too, because a report takes a while and a batch system may not wait.
    const summary = this.#record(this.#ledger.summary(ending, {
      drift: this.#ledger.drift(),
      divergence: divergenceMeasure(sim),
      errors: ending.status === "finished" ? this.#measureErrors() : undefined,
      interventions: this.#ledger.interventions(),
    }));
    for (const { call } of sim.hooks.on("finish")) await call(summary);
    return this.#record(this.#ledger.summary(summary, summary));
  }

  /** After an error on one thread, writes the last good state through a new communicator. Every thread must call it. */
  rescue(comm: Communicator): string {
    return writeLastGood(this.#plan.job, this.sim, comm);
  }

  /** Whether the error that ended `execute` came while the run was stepping, and so left a state to `rescue`. */
  get wasStepping(): boolean {
    return this.#isStepping;
  }

  /** Records an error from `execute` as a failed run, from what this rank knows. One from set-up is thrown again. */
  abandon(error: unknown, remark = ""): Summary {
    if (!this.#hasStarted) throw error;
    const ending = { status: "failed", reason: this.#summary?.reason ?? messageOf(error) + remark } as const;
    const summary = this.#ledger.summary(
      ending,
      this.#summary ?? { drift: {}, interventions: this.sim.accounts.counts },
    );
    return writeSummary(this.#plan.job, summary);
  }

  async #advance(): Promise<Pick<Summary, "status" | "reason">> {
    const { job, scenario, startTime } = this.#plan, warnOfCollapse = collapseWarner(scenario, startTime);
    const nextVerdict = pacer(this.#observer, this.#startedAt, job.options.maxWallTime);
    const checkpoint = (): boolean => this.#checkpoints.save(this.#ledger.built, () => this.#ledger.save(this.#plan));
    try {
      if (!job.resumes) await writeOutput(this.sim);
      const status = await runLoop(() => this.#ledger.built, async () => {
        warnOfCollapse(this.sim);
        const verdict = await nextVerdict(this.sim, this.#checkpoints.isDue);
        if (verdict === "stop") return false;
        if (verdict === "checkpoint") checkpoint();
        await this.#changeMesh();
        return true;
      });
      if (checkpoint() || status === "finished") return { status };
      return { status: "failed", reason: "The run was told to stop, but its checkpoint could not be written." };
    } catch (error) {
      // A lone rank has nobody to wait for, whatever went wrong.
      if (!(error instanceof StepFailure) && this.sim.comm.size > 1) throw error;
      return { status: "failed", reason: messageOf(error) + writeLastGood(job, this.sim) };
    }
  }

  /** Moves to another mesh, if the indicators or a plugin ask for one. */
  async #changeMesh(): Promise<void> {
    const old = this.#ledger.built, where = this.#where, asked = askedMesh(old.sim);
    if (!asked && !(old.refinement && isDue(old.refinement, old.sim))) return;
    const interrupted = where.accounts.enter("changes of mesh");
    const built = asked
      ? await rebuild(old, asked, where)
      : await (await import("./adapt/change.ts")).adapt(this.#plan.scenario, old, where);
    this.#ledger.built = built;
    if (built !== old) {
      for (const { call } of built.sim.hooks.on("start")) call();
      measureEquilibrium(built.sim, false);
    }
    where.accounts.enter(interrupted);
    if (built !== old) this.#observer.remeshed?.(built.sim);
  }

  #measureErrors(): Summary["errors"] {
    const { sim, measure } = this.#firstMeter;
    return (sim === this.sim ? measure : errorMeterOf(this.#plan, this.sim))?.();
  }

  #record(summary: Summary): Summary {
    return this.#summary = this.sim.comm.rank === 0 ? writeSummary(this.#plan.job, summary) : summary;
  }
}
