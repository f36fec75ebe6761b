import * as fc from "fast-check";
import type { Findings } from "../case.ts";
import { atMost, type Criterion } from "../criteria.ts";
import { table, whole } from "../markdown.ts";
import { problems, solve } from "../trials/random_problems.ts";

const SEED = 20261221;
/** By dimension: the most nodes across, and the runs at each degree. */
const SIZES = [[120, 150], [30, 60], [12, 20]];
const COUNTS = ["limiter: nodes mixed", "limiter: nodes mixed as a last resort", "retried steps"];

/** The long run of the property that every problem finishes, positive and conservative. */
export async function randomProblems(): Promise<Findings> {
  const criteria: Criterion[] = [],
    rows = [["Dimension", "Runs", "Steps", "Nodes limited", "Mixed as a last resort", "Steps retried"]];
  const overall = { runs: 0, failures: 0, lastResorts: 0, retries: 0 };
  for (const dimension of [1, 2, 3]) {
    const [nodes, numRuns] = SIZES[dimension - 1], totals = [3 * numRuns, 0, 0, 0, 0];
    let failures = 0;
    for (const degree of [1, 2, 3]) {
      for (const problem of await fc.sample(problems(dimension, degree, nodes), { seed: SEED + degree, numRuns })) {
        try {
          const { steps, interventions } = await solve(problem, { threads: 1 });
          [steps, ...COUNTS.map((name) => interventions[name] ?? 0)].forEach((count, k) => totals[1 + k] += count);
        } catch (error) {
          failures++;
          console.error(`${(error as Error).message}\n${JSON.stringify(problem)}`);
        }
      }
    }
    criteria.push(atMost(`${dimension}D: runs that fail, drift or overshoot`, failures, 0));
    overall.runs += totals[0];
    overall.failures += failures;
    overall.lastResorts += totals[3];
    overall.retries += totals[4];
    rows.push([String(dimension), ...totals.map(whole)]);
  }
  const { runs, failures, lastResorts, retries } = overall;
  const outcome =
    `Of ${runs} runs, ${failures} do not. ${retries} steps are retried, and ${lastResorts} nodes need the limiter's last resort.`;
  return { criteria, details: [table(rows)], parts: [outcome] };
}
