import type { RowKind } from "../kernels/row_loop.ts";
import type { Matrix } from "./matrix.ts";

// Straight-line code pays for short, common rows; more of it only slows compilation.
const LONGEST_UNROLLED = 16;
const LEAST_SHARE = 0.1;
const FEWEST_ROWS = 2000;
/** Rows with equal values are worth code of their own if they come in runs this long, on average. */
const SHORTEST_RUN = 8;
/** Entries are equal if they differ by this share of their row, which is the round-off in a fine mesh's coordinates. */
const SAME_ENTRY = 1e-12;

/** How a kernel goes through the rows of some matrices with one pattern. */
export interface RowRuns {
  readonly kinds: readonly RowKind[];
  /** The table that `rowLoop` reads. */
  readonly runs: readonly number[];
}

function twinsIn(matrix: Matrix, row: number, length: number): number[] {
  const values = Array.from({ length }, (_, k) => matrix.value(row, k));
  const tolerance = SAME_ENTRY * Math.max(...values.map(Math.abs)), firsts: number[] = [];
  return values.map((value, k) => {
    if (Math.abs(value) <= tolerance) return -1;
    return firsts.find((first) => Math.abs(values[first] - value) <= tolerance) ?? (firsts.push(k), k);
  });
}

/** The first row of each run of rows that are alike, and then the number of rows. */
function cutIntoRuns(start: Int32Array, sharing: readonly Matrix[]): Int32Array {
  const count = start.length - 1, isFirst = new Uint8Array(count + 1), firsts = new Int32Array(count + 1);
  for (let row = 1; row < count; row++) {
    if (start[row + 1] - start[row] !== start[row] - start[row - 1]) isFirst[row] = 1;
  }
  for (const { rows } of sharing) markChanges(rows, isFirst);
  isFirst[0] = isFirst[count] = 1;
  let runs = 0;
  for (let row = 0; row >= 0; row = isFirst.indexOf(1, row + 1)) firsts[runs++] = row;
  return firsts.subarray(0, runs);
}

function markChanges(values: Int32Array, marks: Uint8Array): void {
  for (let row = 1; row < values.length; row++) if (values[row] !== values[row - 1]) marks[row] = 1;
}

/**
 * Finds the rows that deserve straight-line code: those of a common length, and on a grid those with the same values,
 * whose zeros are then skipped.
 */
export function findRowRuns(start: Int32Array, matrices: readonly Matrix[]): RowRuns {
  const count = start.length - 1, common = Math.max(FEWEST_ROWS, LEAST_SHARE * count);
  const onGrid = matrices.filter(({ values }) => values.length < LEAST_SHARE * start[count]);
  const firsts = cutIntoRuns(start, onGrid),
    lengthOf = (run: number): number => start[firsts[run] + 1] - start[firsts[run]];
  const kinds: RowKind[] = [], codes = firsts.subarray(1).map((_, run) => lengthOf(run));
  for (const sharing of onGrid.length > 0 ? [onGrid, []] : [[]]) {
    const groups = new Map<string | number, { rows: number; runs: number[] }>();
    for (let run = 0; run < codes.length; run++) {
      if (codes[run] < 0 || codes[run] > LONGEST_UNROLLED) continue;
      const key = sharing.length > 0 ? sharing.map(({ rows }) => rows[firsts[run]]).join() : codes[run];
      if (!groups.has(key)) groups.set(key, { rows: 0, runs: [] });
      const group = groups.get(key)!;
      group.runs.push(run);
      group.rows += firsts[run + 1] - firsts[run];
    }
    for (const { rows, runs } of groups.values()) {
      if (rows < common || sharing.length > 0 && rows < SHORTEST_RUN * runs.length) continue;
      const row = firsts[runs[0]], length = lengthOf(runs[0]);
      kinds.push({ length, twins: matrices.map((a) => sharing.includes(a) ? twinsIn(a, row, length) : undefined) });
      for (const run of runs) codes[run] = -kinds.length;
    }
  }
  const runs: number[] = [];
  codes.forEach((code, run) => {
    if (runs.at(-1) !== code) runs.push(0, code);
    runs[runs.length - 2] += firsts[run + 1] - firsts[run];
  });
  return { kinds, runs };
}
