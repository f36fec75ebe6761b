import type { Part, Target } from "../part.ts";
import { nodeStepCost, projectFile, type Run, solve } from "../solver.ts";
import { figure } from "../text.ts";
import { interleaved, median } from "../timing.ts";

const SCENARIO = projectFile("bench/geometry_scenario.ts");
const DEGREES = [1, 2, 3];
const MOST_COST = 1.2;
/** The runs are short, and the ratios near 1, so they are repeated this many times as often. */
const MORE_REPEATS = 3;

/** Each row's shape, the straight and planar one that it is set against, and the pulse's pressure. */
const ROWS = {
  "Curved walls, a sound wave": ["curved", "polygon", 0.1],
  "Curved walls, a blast": ["curved", "polygon", 100],
  "r-z, a sound wave": ["axisymmetric", "planar", 0.1],
  "r-z, a blast": ["axisymmetric", "planar", 100],
} as const;

type Pair = Record<"shaped" | "plain", Run[]>;

/** The median, over the turns, of one run's cost of a node-step over the other's. */
function ratioOf({ shaped, plain }: Pair): number {
  return median(shaped.map((run, turn) => nodeStepCost([run]) / nodeStepCost([plain[turn]])));
}

/** A step with curved walls and in r-z, in turns with the same mesh when straight and planar. */
export const geometry: Part<Record<string, Pair[]>> = {
  about: "a step with curved walls and in r-z, over a straight planar one",
  async measure({ repeats, quick }) {
    const results: Record<string, Pair[]> = {};
    for (const [name, [shape, plain, pressure]] of Object.entries(ROWS)) {
      results[name] = [];
      for (const degree of quick ? [2] : DEGREES) {
        const job = (shape: string) => () =>
          solve(SCENARIO, { degree, nodes: quick ? 12 : 120, set: [`shape=${shape}`, `pressure=${pressure}`] });
        results[name].push(
          await interleaved(quick ? repeats : MORE_REPEATS * repeats, { shaped: job(shape), plain: job(plain) }),
        );
      }
    }
    return results;
  },
  report(results) {
    const degreeOf = ({ plain: [{ summary }] }: Pair): string => `P${summary.configuration.degree}`,
      rows = Object.entries(results);
    const targets = rows.flatMap(([name, pairs]) =>
      pairs.map((pair): Target => ({
        name: `${name}, ${degreeOf(pair)}`,
        figure: ratioOf(pair),
        sense: "at most",
        bound: MOST_COST,
      }))
    );
    const blocks = [[
      ["A step over a straight planar one", ...rows[0][1].map(degreeOf)],
      ...rows.map(([name, pairs]) => [name, ...pairs.map((pair) => figure(ratioOf(pair)))]),
    ]];
    return { brief: blocks, blocks, targets };
  },
};
