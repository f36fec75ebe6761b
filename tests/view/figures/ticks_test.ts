import assert from "node:assert/strict";
import { drawableRange, linearTicks, logTicks, shortNumber } from "../../../view/figures/ticks.ts";

Deno.test("linear ticks are round, and their labels differ at any scale", () => {
  assert.deepEqual(linearTicks([-0.1, 0.3], 4).labels, ["−0.1", "0.0", "0.1", "0.2", "0.3"]);
  assert.deepEqual(linearTicks([0, 2e-12], 2).labels, ["0", "1×10⁻¹²", "2×10⁻¹²"]);
  assert.deepEqual(linearTicks([1e6, 1.2e6], 2).labels, ["1.0×10⁶", "1.1×10⁶", "1.2×10⁶"]);
  assert.deepEqual(linearTicks([1, 1 + 2.5e-9], 2).labels, ["1.000000000", "1.000000001", "1.000000002"]);
  assert.ok(linearTicks([0.11, 0.89], 1).major.length >= 2);
});

Deno.test("log ticks suit the number of decades", () => {
  assert.deepEqual(logTicks([1e-4, 0.02], 6).labels, ["10⁻⁴", "10⁻³", "10⁻²"]);
  assert.equal(logTicks([1e-4, 0.02], 6).minor.length, 20);
  assert.deepEqual(logTicks([1e-16, 1], 4).labels, ["10⁻¹⁵", "10⁻¹²", "10⁻⁹", "10⁻⁶", "10⁻³", "10⁰"]);
  assert.deepEqual(logTicks([40, 600], 6).labels, ["50", "100", "200", "500"]);
  assert.deepEqual(logTicks([110, 130], 2).labels, ["110", "120", "130"]);
});

Deno.test("empty and constant ranges are widened, and small ones are kept", () => {
  assert.deepEqual(drawableRange([Infinity, -Infinity]), [0, 1]);
  assert.deepEqual(drawableRange([0, 0]), [-1, 1]);
  assert.deepEqual(drawableRange([-10, -10]), [-11, -9]);
  assert.deepEqual(drawableRange([1e-20, 2e-20]), [1e-20, 2e-20]);
  assert.deepEqual([0.1 + 0.2, -2.5e-7, 0].map(shortNumber), ["0.3", "−2.5×10⁻⁷", "0"]);
});
