import assert from "node:assert/strict";
import { Cache, recall } from "../../../numerics/support/recall.ts";

Deno.test("a result is recalled for equal arguments only", () => {
  const wrap = (value: unknown) => ({ value });
  const different = () => [
    ...[0, -0, Infinity, -Infinity, NaN, null, [1, 2], { a: 1 }, { a: 2 }],
    ...[new Map([["a", 1]]), new Map([["a", 2]]), Float64Array.of(1, 0.1), Float64Array.of(1, 0.1 + 2e-17)],
  ];
  const first = different().map((value) => recall(wrap, value));
  assert.equal(new Set(first).size, first.length);
  different().forEach((value, k) => assert.equal(recall(wrap, value), first[k]));
});

Deno.test("a cache forgets what is not used, and keeps what is", () => {
  const cache = new Cache<object>(), make = () => ({}), used = cache.get("used", make), idle = cache.get("idle", make);
  for (let k = 0; k < 5000; k++) cache.get(String(k), make), assert.equal(cache.get("used", make), used);
  assert.notEqual(cache.get("idle", make), idle);
});
