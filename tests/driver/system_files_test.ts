import assert from "node:assert/strict";
import { parentOf, within } from "../../driver/system_files.js";

Deno.test("the launcher's paths are tidy, and going up ends at the root", () => {
  assert.equal(within("/a/b", "./c//../../d.ts"), "/a/d.ts");
  assert.equal(within("/a/b", "/c/d"), "/c/d");
  assert.equal(within("/", "../c"), "/c");
  assert.deepEqual(["/a/b", "/a", ""].map(parentOf), ["/a", "", ""]);
});
