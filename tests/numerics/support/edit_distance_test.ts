import assert from "node:assert/strict";
import { editDistance } from "../../../numerics/support/edit_distance.ts";

Deno.test("the edit distance counts insertions, removals and replacements", () => {
  const cases = [["", "", 0], ["", "sod", 3], ["sod", "sod", 0], ["kitten", "sitting", 3], ["ab", "ba", 2]] as const;
  for (const [one, other, distance] of cases) {
    assert.deepEqual([editDistance(one, other), editDistance(other, one)], [distance, distance]);
  }
});
