import { join } from "node:path";
import { loadCheckpoint, saveCheckpoint } from "./contents.ts";
import { readHeader } from "./format.ts";
import { type CheckpointHeader, HEADER_RULES } from "./header.ts";
import { shareJson } from "../../numerics/parallel/collectives.ts";
import type { RankSimulation } from "../../core/simulation.ts";
import { CHECKPOINT_FILE } from "../file_names.ts";
import type { Job } from "../job.ts";
import { SAVED_RUN_RULE, type SavedRun } from "./saved_run.ts";

const DEFAULT_SECONDS = 300;

/** The checked header of the checkpoint in a folder. */
export function readCheckpoint(folder: string): CheckpointHeader<SavedRun> {
  return readHeader(join(folder, CHECKPOINT_FILE), { ...HEADER_RULES, run: SAVED_RUN_RULE });
}

/** Loads a run's checkpoint, and knows when the next is due. Every rank must call `load` and `save`. */
export class Checkpoints {
  readonly #sim: RankSimulation;
  readonly #path: string;
  /** Zero if the run keeps no checkpoints. */
  readonly #seconds: number;
  /** A writer that sits this part of the run out, as under MPI, carries on in a later part. */
  #earlierPlugins: CheckpointHeader["plugins"] = {};
  #lastAt = performance.now();

  constructor(sim: RankSimulation, { out, checkpointEvery = DEFAULT_SECONDS }: Job["options"]) {
    this.#sim = sim;
    this.#path = join(sim.directory, CHECKPOINT_FILE);
    this.#seconds = out === undefined ? 0 : checkpointEvery;
  }

  /** Fills the simulation from the checkpoint in its folder. */
  load(): SavedRun {
    const { comm, directory } = this.#sim;
    // One rank verifies the whole file. The others read only the parts that they own.
    const header = shareJson(comm, comm.rank === 0 ? readCheckpoint(directory) : null)[0]!;
    loadCheckpoint(this.#sim, this.#path, header);
    this.#earlierPlugins = Object.fromEntries(
      Object.entries(header.plugins).filter(([key]) => key.startsWith("output/")),
    );
    return header.run;
  }

  /** By this rank's clock. */
  get isDue(): boolean {
    return this.#seconds > 0 && performance.now() - this.#lastAt > 1000 * this.#seconds;
  }

  /** A checkpoint that cannot be written is no reason to end a run. Returns false if so. */
  save(accounts: () => SavedRun): boolean {
    if (this.#seconds === 0) return true;
    const sim = this.#sim, interrupted = sim.accounts.enter("checkpoint");
    const [problem] = shareJson(sim.comm, saveCheckpoint(sim, this.#path, accounts(), this.#earlierPlugins));
    if (problem) {
      if (sim.comm.rank === 0) sim.count("checkpoints not written");
      sim.warn(`A checkpoint could not be written, so the last one, if any, stays: ${problem}`);
    }
    sim.accounts.enter(interrupted);
    this.#lastAt = performance.now();
    return !problem;
  }
}
