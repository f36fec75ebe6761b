import assert from "node:assert/strict";
import { Heap } from "../../../numerics/kernels/heap.ts";
import { Field, NodeSet } from "../../../numerics/linalg/field.ts";
import { Pattern } from "../../../numerics/linalg/pattern.ts";
import { withSharedRows } from "../../../numerics/linalg/shared_rows.ts";
import { serial } from "../../../numerics/parallel/communicator.ts";

Deno.test("runs of rows that differ only by a factor, as two levels of a grid do, keep their own values", async () => {
  const heap = await Heap.create(), rows = 6000, factorOf = (row) => row < rows / 2 ? 1 : 4;
  const start = Int32Array.from({ length: rows + 1 }, (_, row) => 2 * row);
  const pattern = new Pattern(heap, start, Int32Array.from({ length: 2 * rows }, (_, k) => (k + 1 >> 1) % rows));
  const values = Float64Array.from({ length: 2 * rows }, (_, k) => factorOf(k >> 1) * (1 + k % 2));
  const nodes = new NodeSet(heap, serial, rows, rows, []), x = new Field(nodes, 1), y = new Field(nodes, 1);
  x.data.fill(1);
  withSharedRows(heap, { pattern, values }).multiply(y, x);
  assert.deepEqual([...y.data], Array.from({ length: rows }, (_, row) => 3 * factorOf(row)));
});
