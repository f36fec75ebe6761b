import assert from "node:assert/strict";
import { join } from "node:path";
import { run } from "alfven";
import { SHARED, testWithShared } from "./shared.ts";

for (const name of ["ryu-jones-2a", "double-rarefaction"]) {
  for (const degree of [1, 2, 3]) {
    testWithShared(`${name} at degree ${degree} and 720 nodes has a density error below 6e-3`, async () => {
      const reference = join(SHARED, "reference", `${name}.csv`);
      const { summary: { errors } } = await run(name, { degree, nodes: 720, reference, threads: 1 });
      assert.ok(errors!.rho.L1 < 6e-3, `error ${errors!.rho.L1}`);
    });
  }
}
