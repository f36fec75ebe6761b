import assert from "node:assert/strict";
import * as fc from "fast-check";
import { safeFileName } from "../../../plugins/output/file_name.ts";

Deno.test("ordinary names are kept, and others become one plain name", () => {
  for (const name of ["orszag-tang", "run_2.5", "éruption", "渦"]) assert.equal(safeFileName(name), name);
  const names = ["../../a/b", "C:\\a b", "..", "", "NUL.txt"].map(safeFileName);
  assert.deepEqual(names, ["a-b", "C-a-b", "unnamed", "unnamed", "_NUL.txt"]);
});

Deno.test("no text gives a path, a hidden file or an overlong name", async () => {
  const unit = fc.constantFrom(...'./\\:*?"<>|\0\n -a𠀀', "𠀀".repeat(30));
  await fc.assert(
    fc.property(fc.string({ unit, maxLength: 30 }), (text) => {
      assert.doesNotMatch(safeFileName(text), /^$|^[.-]|\.\.|\.$|[/\\:*?"<>|\s\p{Cc}]/u);
      assert.ok(new TextEncoder().encode(safeFileName(text)).length < 230);
    }),
    { seed: 1, numRuns: 500 },
  );
});
