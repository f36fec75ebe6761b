import { join } from "node:path";
import { run } from "alfven";
import type { Part, Target } from "../part.ts";
import { errorOf, type Flags, medianOf, projectFile, type Run, solve } from "../solver.ts";
import { figure } from "../text.ts";
import { inTemporaryFolder, interleaved, medianSeconds } from "../timing.ts";

/** Every case starts this many levels below its finest spacing. */
const LEVELS = 3;
const MOST_ERROR = 1.2;
const MOST_DIVERGENCE = 2;

interface Case {
  readonly scenario: string;
  /** The finest spacing, and that of a quick run. */
  readonly nodes: readonly [full: number, quick: number];
  /** The most time that it may take, over the uniform mesh's. */
  readonly bound: number;
  readonly flags?: Flags;
  /** The variable whose error counts. */
  readonly field?: string;
  /** Set if it has no true solution, so that a run at half the spacing stands in. */
  readonly isJudgedByFiner?: true;
}

const reference = (name: string): Flags => ({ reference: projectFile(`verify/reference/${name}.csv`) });

const CASES: Readonly<Record<string, Case>> = {
  "`sedov`": { scenario: "sedov", nodes: [512, 32], bound: 0.25, field: "rho" },
  "`vortex` to t = 2": { scenario: "vortex", nodes: [360, 48], bound: 0.25, field: "B", flags: { "end-time": 2 } },
  "`shock-cloud`": {
    scenario: "shock-cloud",
    nodes: [384, 32],
    bound: 0.5,
    field: "rho",
    flags: reference("shock-cloud"),
  },
  "`rotor`": { scenario: "rotor", nodes: [384, 32], bound: 0.5, field: "rho", isJudgedByFiner: true },
  "`orszag-tang`": {
    scenario: "orszag-tang",
    nodes: [256, 32],
    bound: 1.3,
    field: "rho",
    flags: reference("orszag-tang"),
  },
  // The uniform mesh does not fit on one thread.
  "`blast-3d`, two threads": { scenario: "blast-3d", nodes: [96, 16], bound: 0.4, flags: { threads: 2 } },
};

type Pair = Record<"adaptive" | "uniform", Run[]>;

/** Writes the density of a planar run as a reference, at every 17th point, which favours no row or column. */
async function writeReference(scenario: string, nodes: number, path: string): Promise<void> {
  const { points, fields: { rho } } = await run(scenario, { nodes });
  const rows = Array.from(
    { length: points.shape[0] / 17 },
    (_, k) => [points.get(17 * k, 0), points.get(17 * k, 1), rho.get(17 * k)],
  );
  await Deno.writeTextFile(path, ["x,y,rho", ...rows].join("\n"));
}

function measureCase(
  { scenario, nodes: sizes, flags, isJudgedByFiner }: Case,
  repeats: number,
  quick: boolean,
): Promise<Pair> {
  return inTemporaryFolder(async (folder) => {
    const nodes = sizes[Number(quick)],
      all = { ...flags, ...isJudgedByFiner && { reference: join(folder, "finer.csv") } };
    if (isJudgedByFiner) await writeReference(scenario, 2 * nodes, all.reference!);
    return await interleaved(repeats, {
      adaptive: () => solve(scenario, { ...all, nodes: nodes >> LEVELS, adapt: LEVELS }),
      uniform: () => solve(scenario, { ...all, nodes }),
    });
  });
}

/** The adaptive run's figures over the uniform one's. */
function ratiosOf(
  { adaptive, uniform }: Pair,
  { field }: Case,
): Record<"time" | "nodeSteps" | "error" | "divergence", number | undefined> {
  const over = (of: (runs: Run[]) => number): number | undefined => of(adaptive) / of(uniform) || undefined;
  return {
    time: over(medianSeconds),
    nodeSteps: over((runs) => runs[0].summary.nodeSteps!),
    error: field ? over((runs) => errorOf(runs, field)) : undefined,
    divergence: over((runs) => runs[0].summary.divergence!),
  };
}

/** Adaptive runs with the default indicator, in turns with the uniform mesh of their finest spacing. */
export const adaptivity: Part<Record<string, Pair>> = {
  about: "--adapt 3 against the uniform mesh of the finest spacing",
  async measure({ repeats, quick }) {
    const results: Record<string, Pair> = {};
    for (const [name, each] of Object.entries(CASES)) results[name] = await measureCase(each, repeats, quick);
    return results;
  },
  report(results) {
    const targets: Target[] = [];
    const rows = Object.entries(results).map(([name, pair]) => {
      const { time, nodeSteps, error, divergence } = ratiosOf(pair, CASES[name]);
      const bounded = [["time", time, CASES[name].bound], ["error", error, MOST_ERROR], [
        "div B",
        divergence,
        MOST_DIVERGENCE,
      ]] as const;
      for (const [what, ratio, bound] of bounded) {
        if (ratio) {
          targets.push({ name: `${name}, ${what} over the uniform mesh's`, figure: ratio, sense: "at most", bound });
        }
      }
      const changing = medianOf(
        pair.adaptive,
        ({ seconds: { phases, total } }) => ((phases["changes of mesh"] ?? 0) + phases.indicator) / total,
      );
      return [
        name,
        `${pair.uniform[0].summary.configuration.nodes}`,
        ...[medianSeconds(pair.uniform), time, nodeSteps, error, divergence].map((value) =>
          value ? figure(value) : "-"
        ),
        `${Math.round(100 * changing)}%`,
      ];
    });
    const blocks = [[["Run", "Size", "Uniform, s", "Time", "Node-steps", "Error", "div B", "In changes"], ...rows]];
    return { brief: blocks, blocks, targets };
  },
};
