import assert from "node:assert/strict";
import { countedKernel } from "../../bench/counted_kernel.ts";
import { Heap } from "../../numerics/kernels/heap.ts";
import { combineKernel } from "../../numerics/kernels/vector.ts";

Deno.test("a counted kernel gives its result, its bytes and its operations", async () => {
  const heap = await Heap.create(), counters = heap.floats(2), [x, y] = [heap.floats(10).fill(2), heap.floats(10)];
  const combine = heap.compile("counted", countedKernel(combineKernel(2), counters.byteOffset));
  combine(y.byteOffset, y.byteLength, x.byteOffset, 3, x.byteOffset, 4);
  assert.deepEqual([...y], Array(10).fill(14));
  // For each number two loads and a store, and two products and a sum.
  assert.deepEqual([...counters], [240, 30]);
});
