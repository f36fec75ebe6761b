import { RunError } from "alfven";
import { figure } from "../../cli/text.ts";
import type { Findings } from "../case.ts";
import { atMost, type Criterion } from "../criteria.ts";
import { table } from "../markdown.ts";
import { type Score, scoreOf, TUBES } from "../trials/tubes.ts";

/** A lowest value below this share of the true one is a dip. */
const DIP = 0.9;
/** Athena++ has no error to speak of at a contact that stands still, so there is no ratio to take. */
const NO_ERROR = 1e-9;
const LIMITS = {
  "Failed": 0,
  "Median error": 1.1,
  "Worst error": 4,
  "Dips of rho": 5,
  "Dips of p": 5,
  "Variation": 1.1,
};

const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The figures that `LIMITS` names, from a score for each tube that finished. */
function summarise(scores: readonly (Score | undefined)[]): number[] {
  const done = scores.filter((score) => score !== undefined);
  const ratios = scores.flatMap((score, k) =>
    score && TUBES[k].athena.error > NO_ERROR ? score.error / TUBES[k].athena.error : []
  );
  return [
    scores.length - done.length,
    median(ratios),
    Math.max(...ratios),
    done.filter(({ lowestRho }) => lowestRho < DIP).length,
    done.filter(({ lowestP }) => lowestP < DIP).length,
    median(done.map(({ variation }) => variation)),
  ];
}

function unlessFailed(error: unknown): undefined {
  if (!(error instanceof RunError)) throw error;
}

/** Fifty Riemann problems with the default method. */
export async function shockTubes(): Promise<Findings> {
  const rows: number[][] = [];
  for (const degree of [1, 2, 3]) {
    const scores: (Score | undefined)[] = [];
    for (const tube of TUBES) scores.push(await scoreOf(tube, degree).catch(unlessFailed));
    rows.push(summarise(scores));
  }
  const criteria = Object.entries(LIMITS).map(([what, limit], k): Criterion => ({
    ...atMost(`${what}: P1, P2, P3`, Math.max(...rows.map((row) => row[k])), limit),
    measured: rows.map((row) => figure(row[k])).join(", "),
  }));
  const athena = summarise(TUBES.map(({ athena }) => athena));
  return {
    criteria,
    parts: [table([
      ["", "P1", "P2", "P3", "Athena++"],
      ...Object.keys(LIMITS).map((what, k) => [what, ...[...rows, athena].map((row) => figure(row[k]))]),
    ])],
  };
}
