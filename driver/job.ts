import type { Simulation } from "../core/plugin.ts";
import type { Scenario } from "../core/scenario.ts";
import type { Summary } from "../core/summary.ts";
import type { Snapshot } from "../numerics/fem/snapshot.ts";
import { SWAPPABLE_ROLES } from "../plugins/catalogue.ts";
import { absolutePath, scenarioReference } from "./modules.ts";
import { checkRunOptions, type RunOptions, type ScenarioChoice } from "./options.ts";
import { absoluteChoice } from "./plugin_choice.ts";

/** All that a rank needs to do its part of a run. Paths in it are absolute. */
export interface Job {
  readonly scenario: string | Scenario;
  readonly options: Omit<RunOptions, "signal">;
  /** Carry on from the checkpoint in `options.out`. */
  readonly resumes?: boolean;
  /** The default integrator, if the run began when that was another. */
  readonly formerIntegrator?: string;
  readonly mpi?: boolean;
  /** Keep frames in the folder for a report that someone else makes. */
  readonly recordsReport?: boolean;
}

/** Hears from rank 0 how a run goes. */
export interface Observer {
  readonly signal?: AbortSignal;
  /** Asked between steps. */
  wantsCheckpoint?(): boolean;
  notice?(message: string): void;
  warning?(message: string): void;
  /** The input has proved good. Until now no file has been touched, so the process may end at any moment. */
  accepted?(): void;
  /** Set-up is over. */
  started?(sim: Simulation): void;
  /** The run has moved to another mesh. */
  remeshed?(sim: Simulation): void;
  /** Called a few times a second. */
  progress?(sim: Simulation): void;
}

/** How a run ended, on rank 0. */
export interface Outcome {
  readonly summary: Summary;
  /** The last state, if it was asked for. */
  readonly snapshot?: Snapshot;
}

/** Checks the options and makes a job of them. */
export function createJob(scenario: ScenarioChoice, given: RunOptions): Job {
  checkRunOptions(given);
  const { signal: _signal, ...options } = given;
  for (const key of ["mesh", "from", "reference", "probes", "out"] as const) {
    if (options[key] !== undefined) options[key] = absolutePath(options[key]);
  }
  for (const role of SWAPPABLE_ROLES) options[role] &&= absoluteChoice(options[role]);
  options.output &&= options.output.map(absoluteChoice);
  return { scenario: scenarioReference(scenario), options };
}

/** Whether a job is all names and numbers, so that another thread or a later process can do it. */
export function isPortable({ scenario, options }: Job): boolean {
  const choices = [scenario, ...SWAPPABLE_ROLES.map((role) => options[role] ?? ""), ...options.output ?? []];
  return choices.every((choice) => typeof choice === "string");
}
