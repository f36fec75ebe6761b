import assert from "node:assert/strict";
import * as fc from "fast-check";
import Papa from "papaparse";
import { csvLine } from "../../../plugins/output/csv.ts";

Deno.test("numbers keep every digit and their sign", () => {
  assert.equal(csvLine([0.1 + 0.2, -1e-300, "rho"]), "0.30000000000000004,-1e-300,rho\n");
});

Deno.test("text cannot start a spreadsheet formula", () => {
  assert.equal(csvLine(["=1+1", "+a", "-a", "@a", " =a", "a;=b"]), `'=1+1,'+a,'-a,'@a,' =a,"a;=b"\n`);
});

Deno.test("any text stays one cell", async () => {
  const text = fc.string({ unit: fc.constantFrom(...'a,;"\n\r\t é') }).map((tail) => `a${tail}`);
  await fc.assert(
    fc.property(fc.array(text, { minLength: 1 }), (cells) => {
      assert.deepEqual(Papa.parse(csvLine(cells), { delimiter: ",", newline: "\n" }).data[0], cells);
    }),
    { seed: 1 },
  );
});
