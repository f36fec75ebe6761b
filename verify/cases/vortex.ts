import type { Summary } from "alfven";
import { linePlot } from "../../view/figures/line_plot.ts";
import type { Findings } from "../case.ts";
import { atLeast, atMost, type Criterion, errorOf } from "../criteria.ts";
import { panelFigure } from "../figures.ts";
import { degreeTable, scientific, table, whole } from "../markdown.ts";
import type { Runner } from "../runs.ts";

/** The paper's table by degree: its "#DOFs", which is twice the nodes, the L1 errors of u and B, and the L2 of B. */
const PAPER: Record<number, [dofs: number, u: number, B: number, squareB: number][]> = {
  1: [
    [8428, 8.40e-5, 1.81e-2, 2.03e-2],
    [18770, 3.63e-5, 7.80e-3, 8.75e-3],
    [42182, 1.58e-5, 3.40e-3, 3.82e-3],
    [95374, 6.91e-6, 1.49e-3, 1.67e-3],
    [213672, 3.06e-6, 6.57e-4, 7.38e-4],
    [480976, 1.35e-6, 2.90e-4, 3.26e-4],
  ],
  2: [
    [8520, 2.13e-5, 5.18e-3, 5.34e-3],
    [18872, 7.26e-6, 1.80e-3, 1.81e-3],
    [43240, 2.76e-6, 6.70e-4, 6.63e-4],
    [96568, 1.16e-6, 2.63e-4, 2.62e-4],
    [214400, 5.09e-7, 1.12e-4, 1.11e-4],
    [482032, 2.24e-7, 4.85e-5, 4.78e-5],
  ],
  3: [
    [8460, 1.33e-5, 2.92e-3, 4.96e-3],
    [19170, 1.73e-6, 3.73e-4, 3.52e-4],
    [42462, 3.32e-7, 7.17e-5, 7.15e-5],
    [97290, 6.06e-8, 1.30e-5, 1.45e-5],
    [217278, 1.12e-8, 2.38e-6, 3.19e-6],
    [482400, 2.21e-9, 4.67e-7, 7.93e-7],
  ],
};
const LOWEST_RATE: Record<number, number> = { 1: 1.9, 2: 1.9, 3: 3.6 };
const LARGEST_RATIO = 1.3;
const COMPARED_ROWS = 4;

const twoPlaces = (value: number): string => value.toFixed(2);

/** The first `count` rows of the paper's table for one degree. */
export async function vortexRows(run: Runner, degree: number, count = Infinity): Promise<Summary[]> {
  const rows: Summary[] = [];
  for (const [dofs] of PAPER[degree].slice(0, count)) {
    const nodes = Math.round(Math.sqrt(dofs / 2));
    rows.push((await run({ scenario: "vortex", preset: "paper", degree, nodes, endTime: 0.05, cfl: 0.1 })).summary);
  }
  return rows;
}

function rate(coarse: Summary, fine: Summary): number {
  return 2 * Math.log(errorOf(coarse, "B") / errorOf(fine, "B")) / Math.log(fine.nodes / coarse.nodes);
}

function worstRatio(degree: number, rows: readonly Summary[]): number {
  return Math.max(...rows.slice(0, COMPARED_ROWS).map((row, k) => errorOf(row, "B") / PAPER[degree][k][2]));
}

/** Judges the errors of the first rows and the rate of the last. */
export function vortexCriteria(degree: number, rows: readonly Summary[]): Criterion[] {
  const compared = `P${degree}: L1 error of B over the paper's, worst of rows 1 to ${
    Math.min(COMPARED_ROWS, rows.length)
  }`;
  return [
    atMost(compared, worstRatio(degree, rows), LARGEST_RATIO, twoPlaces),
    atLeast(
      `P${degree}: its rate on row ${rows.length}`,
      rate(rows.at(-2)!, rows.at(-1)!),
      LOWEST_RATE[degree],
      twoPlaces,
    ),
  ];
}

function tableRows(degree: number, rows: readonly Summary[]): string[][] {
  return rows.map((row, k) => {
    const [dofs, u, B, squareB] = PAPER[degree][k];
    return [
      `P${degree}`,
      whole(row.nodes),
      whole(dofs / 2),
      ...[errorOf(row, "B"), B].map(scientific),
      twoPlaces(errorOf(row, "B") / B),
      k > 0 ? twoPlaces(rate(rows[k - 1], row)) : "",
      ...[row.errors?.B.L2 ?? NaN, squareB, errorOf(row, "u"), u].map(scientific),
    ];
  });
}

/** The convergence table of the smooth vortex. */
export async function vortex(run: Runner): Promise<Findings> {
  const studies: [degree: number, rows: Summary[]][] = [];
  for (const degree of [1, 2, 3]) studies.push([degree, await vortexRows(run, degree)]);
  const plot = (variable: string, column: number): Promise<Uint8Array> =>
    linePlot({
      x: { label: "nodes", log: true },
      y: { label: `L1 error of ${variable}`, log: true },
      series: studies.flatMap(([degree, rows]) => [{
        name: `P${degree}`,
        x: rows.map(({ nodes }) => nodes),
        y: rows.map((row) => errorOf(row, variable)),
        style: "line-points",
      }, {
        name: `P${degree}, paper`,
        x: PAPER[degree].map(([dofs]) => dofs / 2),
        y: PAPER[degree].map((row) => row[column]),
        style: "dashed",
      }]),
    });
  return {
    criteria: studies.flatMap((study) => vortexCriteria(...study)),
    details: [table([
      ["Degree", "Nodes", "Paper", "L1 of B", "Paper", "Ratio", "Rate", "L2 of B", "Paper", "L1 of u", "Paper"],
      ...studies.flatMap((study) => tableRows(...study)),
    ])],
    parts: [
      degreeTable({
        "Error over the paper's, worst of the four coarsest meshes": studies.map((study) =>
          twoPlaces(worstRatio(...study))
        ),
        "Error on 240,000 nodes": studies.map(([, rows]) => scientific(errorOf(rows.at(-1)!, "B"))),
        "The paper's": studies.map(([degree]) => scientific(PAPER[degree].at(-1)![2])),
        "Last rate": studies.map(([, rows]) => twoPlaces(rate(rows.at(-2)!, rows.at(-1)!))),
      }),
      await panelFigure("vortex", "The L1 errors of B and u:", 2, [plot("B", 2), plot("u", 1)]),
    ],
  };
}
