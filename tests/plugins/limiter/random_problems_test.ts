import * as fc from "fast-check";
import { problems, solve } from "../../../verify/trials/random_problems.ts";
import { KINDS } from "../../numerics/fem/fixtures.ts";

const SEED = 20260101;

for (const { dimension, degree } of KINDS) {
  Deno.test(`random states on random meshes finish, positive and conservative: ${dimension}D P${degree}`, async () => {
    const [nodes, numRuns] = [[48, 4], [12, 2], [6, 1]][dimension - 1];
    const holds = fc.asyncProperty(problems(dimension, degree, nodes), async (problem) => void await solve(problem));
    await fc.assert(holds, { seed: SEED + degree, numRuns, endOnFailure: true });
  });
}

const OTHERS = [
  { viscosity: "none" },
  { viscosity: "entropy", cleaning: "glm" },
  { viscosity: "residual:form=paper", integrator: "ssprk3" },
  { viscosity: "first-order", integrator: "euler", cleaning: "none" },
];

for (const options of OTHERS) {
  Deno.test(`they do with ${Object.values(options).join(", ")} too`, async () => {
    const magnetised = problems(2, 2, 8).filter(({ beta }) => beta !== null);
    const holds = fc.asyncProperty(magnetised, async (problem) => void await solve(problem, options));
    await fc.assert(holds, { seed: SEED, numRuns: 2, endOnFailure: true });
  });
}
