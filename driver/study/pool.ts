import { usualNodes } from "../plan.ts";
import { InputError } from "../../numerics/support/errors.ts";
import { bytesNeeded, checkSize, fewestRanks } from "../size_estimate.ts";
import { isPortable, type Job } from "../job.ts";
import { NODES_PER_THREAD } from "../launch.ts";
import { machineMemory } from "../mesh_size.ts";
import { type Attempt, attemptApart, attemptHere } from "./attempt.ts";
import type { KeptRuns } from "./kept_runs.ts";
import type { Variant } from "./variants.ts";

/** How a study uses the cores. */
export interface Sharing {
  /** For each variant. */
  readonly threads: number;
  /** The variants that run at a time. */
  readonly jobs: number;
}

/** Hears how a study goes. */
export interface StudyObserver {
  /** The input is good as far as can be told without running. */
  started?(variants: readonly Variant[], sharing: Sharing): void;
  /** So many runs had ended in an earlier part of the study. */
  recalled?(count: number): void;
  /** The share of all the work that is done. */
  progress?(share: number): void;
  ended?(label: string, attempt: Attempt): void;
}

/** Variants side by side lose nothing to waiting, so they get the cores first. All get equally many threads. */
export function shareCores(
  variants: readonly Variant[],
  wanted: Partial<Sharing>,
  cores: number = navigator.hardwareConcurrency,
): Sharing {
  const sizes = variants.map(({ plan }) => plan.size).sort((a, b) => a.nodes - b.nodes), largest = sizes.at(-1)!;
  const arePortable = variants.every(({ plan }) => isPortable(plan.job));
  if (!arePortable && (wanted.threads ?? 1) * (wanted.jobs ?? 1) > 1) {
    throw new InputError("Threads import the scenario and the plugins themselves. Give their paths, not the objects.");
  }
  const usable = arePortable ? cores : 1, spare = usable / Math.min(variants.length, wanted.jobs ?? Infinity);
  const paying = Math.floor(Math.min(spare, sizes[0].nodes / NODES_PER_THREAD));
  const threads = wanted.threads ?? Math.max(1, paying, Math.min(fewestRanks(largest), usable));
  checkSize(largest, threads, threads, machineMemory());
  let jobs = Math.min(variants.length, wanted.jobs ?? Math.max(1, Math.floor(usable / threads)));
  while (jobs > 1 && jobs * bytesNeeded(largest, threads, threads) > machineMemory()) jobs--;
  return { threads, jobs };
}

/** Nodes times steps, up to a factor. */
function workOf({ plan }: Variant): number {
  const { scenario } = plan;
  return usualNodes(plan) * (scenario.nodes ?? 1) * 2 ** (scenario.adapt ?? 0) / (scenario.cfl ?? 1);
}

/** What {@linkcode runVariants} needs besides the variants. */
export interface PoolOptions extends Sharing {
  readonly signal?: AbortSignal;
  readonly wantsSnapshots: boolean;
  /** If the study has a folder. */
  readonly kept?: KeptRuns;
  /** Whether each variant keeps its frames there, for a report. */
  readonly recordsReport?: boolean;
}

/** Runs the variants, the longest first so that the cores finish together. Input that all of them refuse throws. */
export async function runVariants(
  variants: readonly Variant[],
  { threads, jobs, signal = new AbortController().signal, wantsSnapshots, kept, recordsReport }: PoolOptions,
  observer: StudyObserver,
): Promise<Attempt[]> {
  const earlier = variants.map(({ plan }, k) => kept?.recall(k, plan.job)), shares = variants.map(() => 0);
  const attempts = earlier.map((attempt): Attempt => attempt ?? { status: "stopped" });
  const work = variants.map((variant, k) => earlier[k] ? 0 : workOf(variant)),
    allWork = work.reduce((sum, part) => sum + part);
  const waiting = [...variants.keys()].filter((k) => !earlier[k]).sort((a, b) => work[b] - work[a]);
  const attempt = variants.every(({ plan }) => isPortable(plan.job)) ? attemptApart : attemptHere;

  function advance(k: number, share: number): void {
    shares[k] = share;
    observer.progress?.(shares.reduce((sum, part, at) => sum + part * work[at], 0) / allWork);
  }
  async function takeTurns(): Promise<void> {
    while (waiting.length > 0 && !signal.aborted) {
      const k = waiting.shift()!, { label, plan } = variants[k], out = recordsReport ? kept?.folderOf(k) : undefined;
      const keep = kept?.keeper(k, plan.job);
      const options: Job["options"] = { ...plan.job.options, threads, out, output: ["none"], checkpointEvery: 0 };
      const job = { ...plan.job, options, recordsReport: out !== undefined };
      attempts[k] = await attempt({ job, wantsSnapshot: wantsSnapshots }, signal, (share) => advance(k, share));
      shares[k] = 1;
      keep?.(attempts[k]);
      if (!attempts[k].isRefused) observer.ended?.(label, attempts[k]);
    }
  }

  observer.started?.(variants, { threads, jobs });
  if (waiting.length < variants.length) observer.recalled?.(variants.length - waiting.length);
  await Promise.all(Array.from({ length: jobs }, takeTurns));
  if (!attempts.every(({ isRefused }) => isRefused)) return attempts;
  kept?.remove();
  throw new InputError(attempts[0].reason);
}
