import type { LinePlotOptions, Series } from "../../view/figures/line_plot.ts";
import type { Part } from "../part.ts";
import { ATHENA_NOT_RUN, type AthenaRun, CELLS_OF_A, runAthena } from "../peers/athena.ts";
import { RECORDED_A, RECORDED_RUNS } from "../peers/athena_figures.ts";
import { type ProblemName, PROBLEMS } from "../problems.ts";
import { errorOf, type Run } from "../solver.ts";
import { figure } from "../text.ts";
import { interleaved, medianSeconds } from "../timing.ts";

// By problem and degree.
const SIZES: Record<ProblemName, Record<number, number[]>> = {
  "orszag-tang": { 1: [32, 64, 128, 200], 2: [32, 64, 128], 3: [30, 66, 126] },
  "vortex": { 1: [48, 96, 192], 2: [48, 96, 192], 3: [48, 90, 126, 180] },
  "brio-wu": { 1: [180, 720, 1440, 2880], 3: [180, 720, 1440] },
};

/** By "problem/degree/nodes", and for the peer by "athena/cells". */
type Results = Record<string, (Run | AthenaRun)[]>;

interface Curve {
  readonly name: string;
  readonly style: Series["style"];
  readonly points: readonly { size: number; seconds: number; error: number }[];
}

function ourCurves(results: Results, problem: ProblemName): Curve[] {
  const cases = Object.entries(results).filter(([key]) => key.startsWith(problem)).map(([, runs]) => runs as Run[]);
  return [...Map.groupBy(cases, ([{ summary }]) => summary.configuration.degree)].map(([degree, sizes]) => ({
    name: `Alfven P${degree}`,
    style: "line-points",
    points: sizes.map((runs) => ({
      size: runs[0].summary.configuration.nodes!,
      seconds: medianSeconds(runs),
      error: errorOf(runs, PROBLEMS[problem].variable),
    })),
  }));
}

function peerCurves(results: Results, problem: ProblemName): Curve[] {
  const measured = (cells: number): number => medianSeconds(results[`athena/${cells}`]);
  return Object.entries(RECORDED_RUNS[problem]).map(([scheme, runs]) => {
    const isMeasured = problem === "orszag-tang" && scheme === "PLM";
    return {
      name: `Athena++ ${scheme} (${isMeasured ? "measured" : "scaled by A"})`,
      style: isMeasured ? "line-points" : "points",
      points: runs.map(({ cells, seconds, error }) => ({
        size: cells,
        seconds: isMeasured ? measured(cells) : seconds * measured(CELLS_OF_A) / RECORDED_A,
        error,
      })),
    };
  });
}

function plotOf(problem: ProblemName, curves: readonly Curve[]): LinePlotOptions {
  return {
    title: PROBLEMS[problem].title,
    x: { label: "seconds on one thread, start-up included", log: true },
    y: { label: `relative L1 error of ${PROBLEMS[problem].variable}`, log: true },
    series: curves.map(({ name, style, points }) => (
      { name, style, x: points.map(({ seconds }) => seconds), y: points.map(({ error }) => error) }
    )),
  };
}

/** Error against time over sizes and degrees. */
export const curves: Part<Results> = {
  about: "error against time over sizes and degrees, beside Athena++",
  measure({ repeats, quick, athena }) {
    const jobs: Record<string, () => Promise<Run | AthenaRun | undefined>> = {};
    for (const { cells } of RECORDED_RUNS["orszag-tang"].PLM) {
      jobs[`athena/${cells}`] = () => runAthena(athena, quick ? cells / 8 : cells);
    }
    for (const problem of Object.keys(SIZES) as ProblemName[]) {
      const set = problem === "brio-wu" ? "interval=true" : undefined;
      for (const [degree, sizes] of Object.entries(quick ? { 1: [16, 24] } : SIZES[problem])) {
        for (const nodes of sizes) {
          jobs[`${problem}/${degree}/${nodes}`] = () => PROBLEMS[problem].run({ degree, nodes, set });
        }
      }
    }
    return interleaved(repeats, jobs);
  },
  report(results) {
    const hasPeer = results[`athena/${CELLS_OF_A}`].length > 0;
    const problems = (Object.keys(SIZES) as ProblemName[]).map((problem) =>
      [problem, [...ourCurves(results, problem), ...hasPeer ? peerCurves(results, problem) : []]] as const
    );
    const rows = problems.flatMap(([problem, curves]) =>
      curves.flatMap(({ name, points }) =>
        points.map(({ size, seconds, error }) => [problem, name, String(size), figure(seconds), figure(error)])
      )
    );
    return {
      brief: [],
      blocks: [
        hasPeer ? `A = ${figure(medianSeconds(results[`athena/${CELLS_OF_A}`]))} s in this part.` : ATHENA_NOT_RUN,
        [["Problem", "Solver", "Size", "Seconds", "L1 error"], ...rows],
      ],
      plots: Object.fromEntries(problems.map(([problem, curves]) => [problem, plotOf(problem, curves)])),
    };
  },
};
