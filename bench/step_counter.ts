// Prints the core's limits, and the work of a step of Orszag-Tang at some degrees, as JSON. It is a program of its own
// because it changes every kernel, and because a process passes its peak memory on to those that it starts.
import { createJob } from "../driver/job.ts";
import { launch } from "../driver/launch.ts";
import { Heap, type Kernel } from "../numerics/kernels/heap.ts";
import { type CoreLimits, measureCore } from "./core_limits.ts";
import { countedKernel } from "./counted_kernel.ts";

/** What to count and measure. */
export interface CountRequest {
  readonly runs: readonly { nodes: number; degree: number }[];
  readonly streamLength: number;
  readonly sampleSeconds: number;
}

/** For one node and one step. */
export interface StepWork {
  readonly bytes: number;
  readonly operations: number;
}

/** What this program prints. */
export interface Counts {
  readonly core: CoreLimits;
  readonly steps: readonly StepWork[];
}

/** From now on all kernels count. Returns what gives the counters of the latest heap. */
function countInKernels(): () => Float64Array {
  const { compile } = Heap.prototype, counters = new WeakMap<Heap, Float64Array>(), texts = new Map<string, string>();
  let latest: Float64Array;
  Heap.prototype.compile = function (this: Heap, name: string, body: string): Kernel {
    if (!texts.has(body)) texts.set(body, countedKernel(body, counters.get(this)!.byteOffset));
    return compile.call(this, name, texts.get(body)!);
  };
  const { create } = Heap;
  Heap.create = async () => {
    const heap = await create();
    counters.set(heap, latest = heap.floats(2));
    return heap;
  };
  return () => latest;
}

if (import.meta.main) {
  const { runs, streamLength, sampleSeconds }: CountRequest = JSON.parse(Deno.args[0]), steps: StepWork[] = [];
  const core = await measureCore(streamLength, sampleSeconds), counters = countInKernels();
  for (const options of runs) {
    const job = createJob("orszag-tang", { ...options, threads: 1 });
    const { summary } = await launch(job, { started: () => void counters().fill(0) });
    const [bytes, operations] = counters().map((count) => count / (summary.nodes * summary.steps));
    steps.push({ bytes, operations });
  }
  console.log(JSON.stringify({ core, steps } satisfies Counts));
}
