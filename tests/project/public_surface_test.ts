import assert from "node:assert/strict";
import released from "../released/56f4dcd/surface.json" with { type: "json" };
import pinned from "./public_surface.json" with { type: "json" };
import { publicSurface } from "./public_surface.ts";

// A name stays for good once it is released, so add one on purpose: deno run -A tests/project/public_surface.ts
Deno.test("the exports, their members, the flags, built-in names and output fields are the pinned ones", async () => {
  assert.deepEqual(await publicSurface(), pinned);
});

Deno.test("every name of the release is among them", () => {
  for (const [kind, names] of Object.entries(released)) {
    assert.deepEqual(names.filter((name) => !pinned[kind].includes(name)), [], kind);
  }
});
