import assert from "node:assert/strict";
import { boundLoop } from "../../../numerics/kernels/bound_loop.ts";
import { Heap } from "../../../numerics/kernels/heap.ts";
import { dotKernel } from "../../../numerics/kernels/vector.ts";

Deno.test("two heaps take turns, and each starts with zeros and its old kernels", async () => {
  const first = await Heap.create(), dot = first.compile("dot", dotKernel());
  const old = first.floats(100_000).fill(NaN), second = first.successor();
  second.floats(100_000).fill(2);
  assert.ok(old.every(Number.isNaN), "a heap lasts while its successor is filled");
  assert.equal(second.successor(), first);
  assert.equal(first.compile("dot", dotKernel()), dot);
  const copy = first.integers([1, 2, 3]), zeros = first.floats(200_000);
  assert.equal(copy.byteOffset, old.byteOffset);
  assert.deepEqual([...new Int32Array(copy.buffer, copy.byteOffset, 6)], [1, 2, 3, 0, 0, 0]);
  assert.ok(zeros.every((value) => value === 0));
  assert.equal(first.successor(), second);
});

Deno.test("a bound loop has one kernel for all counts", async () => {
  const heap = await Heap.create(), { compile } = heap, texts = new Set<string>();
  heap.compile = (name, text) => (texts.add(text), compile.call(heap, name, text));
  function sum({ count, stride, x }: { count: number; stride: number; x: Float64Array }): number {
    let total = 0;
    for (let i = 0; i < count; i++) total += x[i * stride];
    return total;
  }
  for (const count of [2000, 2001, 3000]) {
    assert.equal(boundLoop(heap, sum, { count, stride: 2, x: heap.floats(2 * count).fill(0.5) })(), count / 2);
  }
  assert.equal(texts.size, 1);
});
