import assert from "node:assert/strict";
import { NamedValueReader } from "../../../numerics/support/named_values.ts";

Deno.test("a reader that has learnt one shape of object still reads the others, and refuses bad ones", () => {
  const reader = new NamedValueReader([
    { primitive: "mass", components: 1, offset: 0, positive: "required" },
    { primitive: "speed", components: 2, offset: 1 },
    { primitive: "dye", components: 1, offset: 3, initial: 7 },
  ]);
  function read(values: unknown, partial = false): number[] {
    const w = new Float64Array(4);
    reader.read({ mass: 9, speed: [9, 9] }, w, "It", [0], false);
    reader.read(values as Record<string, number>, w.fill(-1), "It", [0], partial);
    return [...w];
  }
  assert.deepEqual(read({ mass: 1, speed: [2, 3] }), [1, 2, 3, 7]);
  assert.deepEqual(read({ mass: 1, speed: [2, 3] }, true), [1, 2, 3, -1]);
  assert.deepEqual(read({ speed: [2, 3], dye: 4, mass: 1 }), [1, 2, 3, 4]);
  assert.deepEqual(read(Object.defineProperty({ mass: 1, speed: [2, 3] }, "dye", { value: 4 })), [1, 2, 3, 4]);
  assert.deepEqual(read({ mass: 1 }, true), [1, -1, -1, -1]);
  assert.throws(() => read({ mass: 1 }), /has no "speed"/);
  assert.throws(() => read({ mass: 0, speed: [2, 3] }), /must be positive/);
  assert.throws(() => read({ mass: "1", speed: [2, 3] }), /finite number/);
  assert.throws(() => read({ mass: 1, speed: [2, NaN] }), /finite number/);
  assert.throws(() => read({ mass: 1, speed: [2, 3, 4] }), /has 2 components/);
  assert.throws(() => read({ mass: 1, speed: [2, 3], die: 4 }), /has too much/);
  assert.throws(() => read(null), /Return an object/);
});
