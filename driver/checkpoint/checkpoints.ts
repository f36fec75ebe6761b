import type { RankSimulation } from "../../core/simulation.ts";
import type { MeshSource } from "../../numerics/mesh/mesh.ts";
import { buildInSlices, slicerOf } from "../../numerics/mesh/slice.ts";
import { shareJson } from "../../numerics/parallel/collectives.ts";
import { join } from "../../numerics/support/paths.ts";
import type { Built } from "../build.ts";
import { CHECKPOINT_FILE } from "../file_names.ts";
import type { Job } from "../job.ts";
import { loadCheckpoint, saveCheckpoint } from "./contents.ts";
import { readHeader, readSlice } from "./format.ts";
import { type CheckpointHeader, HEADER_RULES } from "./header.ts";
import { SAVED_RUN_RULE, type SavedRun } from "./saved_run.ts";

const DEFAULT_SECONDS = 300;

/** The checked header of the checkpoint in a folder. Its checksum is skipped if it is `known` to be right. */
export function readCheckpoint(folder: string, known = false): CheckpointHeader<SavedRun> {
  return readHeader(join(folder, CHECKPOINT_FILE), { ...HEADER_RULES, run: SAVED_RUN_RULE }, known);
}

function straightened(source: MeshSource): MeshSource {
  if (slicerOf(source)) return source;
  return { ...source, build: async (request) => ({ ...await source.build(request), curves: undefined }) };
}

/**
 * The mesh in the checkpoint in a folder. It takes any map from the `scenario`'s mesh. Format 1 has none, so
 * the scenario must then build it again, and it was straight.
 */
export function storedMesh(folder: string, scenario: MeshSource): MeshSource {
  const header = readCheckpoint(folder, true);
  if (!header.storedMesh) return straightened(scenario);
  const { dimension, cells } = header.storedMesh, { configuration, regularMesh, mappedMesh } = header.run;
  return {
    map: mappedMesh ? scenario.map : undefined,
    description: configuration.mesh,
    fixed: configuration.nodes === undefined,
    estimate: () => ({ dimension, cells: cells / (dimension + 1), regular: regularMesh === true }),
    build: buildInSlices((_, comm) => readSlice(join(folder, CHECKPOINT_FILE), header, comm)),
  };
}

/** Loads a run's checkpoint, and knows when the next is due. Every rank must call `load` and `save`. */
export class Checkpoints {
  readonly #folder: string;
  /** Zero if the run keeps no checkpoints. */
  readonly #seconds: number;
  /** A writer that sits this part of the run out, as under MPI, carries on in a later part. */
  #earlierPlugins: CheckpointHeader["plugins"] = {};
  #lastAt = performance.now();

  constructor({ out, checkpointEvery = DEFAULT_SECONDS }: Job["options"]) {
    this.#folder = out ?? "";
    this.#seconds = out === undefined ? 0 : checkpointEvery;
  }

  /** Fills a simulation from the checkpoint. Returns the run's accounts, and the saved fields that were not there. */
  load(sim: RankSimulation): { saved: SavedRun; lacking: string[] } {
    // One rank verifies the whole file. Then each reads its own block of it.
    const header = shareJson(sim.comm, sim.comm.rank === 0 ? readCheckpoint(this.#folder) : null)[0]!;
    const lacking = loadCheckpoint(sim, join(this.#folder, CHECKPOINT_FILE), header);
    this.#earlierPlugins = Object.fromEntries(
      Object.entries(header.plugins).filter(([key]) => key.startsWith("output/")),
    );
    return { saved: header.run, lacking };
  }

  /** By this rank's clock. */
  get isDue(): boolean {
    return this.#seconds > 0 && performance.now() - this.#lastAt > 1000 * this.#seconds;
  }

  /** A checkpoint that cannot be written is no reason to end a run. Returns false if so. */
  save({ sim, mesh }: Built, accounts: () => SavedRun): boolean {
    if (this.#seconds === 0) return true;
    const path = join(this.#folder, CHECKPOINT_FILE);
    const problem = sim.timed("checkpoint", () => saveCheckpoint(sim, mesh, path, accounts(), this.#earlierPlugins));
    if (problem) {
      if (sim.comm.rank === 0) sim.count("checkpoints not written");
      sim.warn(`A checkpoint could not be written, so the last one, if any, stays: ${problem}`);
    }
    this.#lastAt = performance.now();
    return !problem;
  }
}
