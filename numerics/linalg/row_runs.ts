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
function cutIntoRuns(start: Int32Array, sharing: readonly Matrix[]): number[] {
  const firsts = [0], count = start.length - 1;
  for (let row = 1; row < count; row++) {
    let isAlike = start[row + 1] - start[row] === start[row] - start[row - 1];
    for (let t = 0; isAlike && t < sharing.length; t++) isAlike = sharing[t].rows[row] === sharing[t].rows[row - 1];
    if (!isAlike) firsts.push(row);
  }
  return count > 0 ? [...firsts, count] : firsts;
}

/**
 * Finds the rows that deserve straight-line code: those of a common length, and on a grid those with the same values,
 * whose zeros are then skipped.
 */
export function findRowRuns(start: Int32Array, matrices: readonly Matrix[]): RowRuns {
  const count = start.length - 1, common = Math.max(FEWEST_ROWS, LEAST_SHARE * count);
  const lengthOf = (row: number): number => start[row + 1] - start[row];
  const onGrid = matrices.filter(({ values }) => values.length < LEAST_SHARE * start[count]);
  const kinds: RowKind[] = [], codes = new Int32Array(count).map((_, row) => lengthOf(row));
  for (const sharing of onGrid.length > 0 ? [onGrid, []] : [[]]) {
    const firsts = cutIntoRuns(start, sharing), groups = new Map<string | number, { rows: number; runs: number[] }>();
    for (let run = 0; run + 1 < firsts.length; run++) {
      const row = firsts[run];
      if (lengthOf(row) > LONGEST_UNROLLED) continue;
      const key = sharing.length > 0 ? sharing.map(({ rows }) => rows[row]).join() : lengthOf(row);
      if (!groups.has(key)) groups.set(key, { rows: 0, runs: [] });
      const group = groups.get(key)!;
      group.runs.push(run);
      for (let k = row; k < firsts[run + 1]; k++) if (codes[k] >= 0) group.rows++;
    }
    for (const { rows, runs } of groups.values()) {
      if (rows < common || sharing.length > 0 && rows < SHORTEST_RUN * runs.length) continue;
      const row = firsts[runs[0]], length = lengthOf(row);
      kinds.push({ length, twins: matrices.map((a) => sharing.includes(a) ? twinsIn(a, row, length) : undefined) });
      for (const run of runs) {
        for (let k = firsts[run]; k < firsts[run + 1]; k++) if (codes[k] >= 0) codes[k] = -kinds.length;
      }
    }
  }
  const runs: number[] = [];
  for (const code of codes) {
    if (runs[runs.length - 1] === code) runs[runs.length - 2]++;
    else runs.push(1, code);
  }
  return { kinds, runs };
}
