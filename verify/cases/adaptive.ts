import * as fc from "fast-check";
import { run } from "alfven";
import { figure } from "../../cli/text.ts";
import { type Findings, trialPath } from "../case.ts";
import { atLeast, atMost } from "../criteria.ts";
import { table, whole } from "../markdown.ts";
import { problems, solve } from "../trials/random_problems.ts";
import { scoreOf, TUBES } from "../trials/tubes.ts";

const DEGREES = [1, 2, 3];
/** Noh's shock ends on a node, so its error varies this much with the Courant number on the uniform mesh too. */
const SCATTER = 1.6;
const SEED = 20261224;
/** By dimension: the most nodes across the coarsest mesh, the levels, and the runs at each degree. */
const SIZES = [[60, 3, 30], [24, 1, 10], [9, 1, 2]];

async function tubes(): Promise<Findings> {
  const ratios: number[][] = [];
  for (const degree of DEGREES) {
    const own: number[] = [];
    for (const tube of TUBES) own.push((await scoreOf(tube, degree, 2)).error / (await scoreOf(tube, degree)).error);
    ratios.push(own.sort((a, b) => a - b));
  }
  const [medians, seconds, worst] = [TUBES.length >> 1, -2, -1].map((k) => ratios.map((sorted) => sorted.at(k)!));
  const rows = Object.entries({ "Median": medians, "Second worst": seconds, "Worst": worst })
    .map(([name, values]) => [name, ...values.map((ratio) => ratio.toFixed(2))]);
  return {
    criteria: [
      atMost("Tubes: second worst error over the uniform mesh's", Math.max(...seconds), 1.2),
      atMost("Tubes: worst", Math.max(...worst), SCATTER),
    ],
    parts: [table([["Error over the uniform mesh's", "P1", "P2", "P3"], ...rows])],
  };
}

async function randomStates(): Promise<Findings> {
  let runs = 0, failures = 0, changes = 0;
  for (const [k, [nodes, adapt, numRuns]] of SIZES.entries()) {
    for (const degree of DEGREES) {
      for (const problem of await fc.sample(problems(k + 1, degree, nodes), { seed: SEED + degree, numRuns })) {
        runs++;
        try {
          changes += (await solve(problem, { threads: 1, adapt })).interventions["changes of mesh"] ?? 0;
        } catch (error) {
          failures++;
          console.error(`${(error as Error).message}\n${JSON.stringify(problem)}`);
        }
      }
    }
  }
  return {
    criteria: [atMost("Random problems that fail, drift or overshoot", failures, 0)],
    parts: [`Of ${runs} random problems, with ${whole(changes)} changes of mesh in all, ${failures} fail.`],
  };
}

async function restlessMesh(): Promise<Findings> {
  const { summary: { interventions, drift }, fields: { dye } } = await run(trialPath("restless"), {
    nodes: 32,
    adapt: 1,
    endTime: 7,
    threads: 1,
  });
  const changes = interventions["changes of mesh"], largest = Math.max(drift.mass, drift.energy);
  const overshoot = Math.max(0, ...dye.data.map((share) => Math.abs(share - 0.5) - 0.5));
  return {
    criteria: [
      atLeast("Changes of mesh", changes, 1000),
      atMost("Their drift", largest, 1e-11),
      atMost("The passive scalar's overshoot", overshoot, 0.01),
    ],
    parts: [
      `Over ${whole(changes)} random changes of mesh in 2D, mass and energy drift by at most ${figure(largest)}.`,
    ],
  };
}

/** The default method's trials again, on meshes that adapt. */
export async function adaptive(): Promise<Findings> {
  const all = [await tubes(), await randomStates(), await restlessMesh()];
  return { criteria: all.flatMap(({ criteria }) => criteria), parts: all.flatMap(({ parts }) => parts) };
}
