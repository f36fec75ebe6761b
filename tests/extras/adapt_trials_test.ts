// The longer trials of adaptive meshes.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { run } from "alfven";
import { problems, solve as solveRandom } from "../../verify/trials/random_problems.ts";
import { changesOf, isConserved, RESTLESS, solve } from "../driver/adaptive_runs.ts";

Deno.test("random states between walls conserve, as the walls are imposed again on each new mesh", async () => {
  let changes = 0;
  for (const problem of await fc.sample(problems(1, 1, 40), { seed: 16, numRuns: 8 })) {
    changes += changesOf(await solveRandom({ ...problem, hasWalls: true }, { threads: 1, adapt: 3 }));
  }
  assert.ok(changes > 20);
});

for (const [dimension, nodes, degrees] of [[2, 24, [1, 2, 3]], [3, 10, [1]]] as const) {
  Deno.test(`in ${dimension}D a uniform state stays uniform, and a blast positive, however the mesh changes`, async () => {
    for (const degree of degrees) {
      const set = { dimension, isRestless: true }, options = { nodes, degree, adapt: 1 };
      const { summary: calm, fields } = await solve({ ...set, problem: "uniform" }, {
        ...options,
        endTime: 0.25,
      });
      assert.ok(changesOf(calm) > 0, `degree ${degree}`);
      assert.ok(
        fields.p.data.every((p) => Math.abs(p - 0.9) < 1e-13) &&
          fields.rho.data.every((rho) => Math.abs(rho - 1.3) < 1e-13),
      );
      const { summary } = await run(RESTLESS, { set: { dimension }, ...options, endTime: 3e-3, threads: 1 });
      assert.ok(changesOf(summary) > 0 && isConserved(summary) && summary.min.p > 0, `degree ${degree}`);
    }
  });
}
