import { compiled, workArrays } from "../kernels/compiled.ts";
import type { RowKind } from "../kernels/row_loop.ts";
import type { Matrix } from "./matrix.ts";

// Straight-line code pays for short, common rows; more of it only slows compilation.
const LONGEST_UNROLLED = 16;
const LEAST_SHARE = 0.1;
const FEWEST_ROWS = 2000;
/** Rows with equal values are worth code of their own if they come in runs this long. */
const SHORTEST_RUN = 8;
/** Entries are equal if they differ by this share of their row, which is the round-off in a fine mesh's coordinates. */
const SAME_ENTRY = 1e-12;

/** How a kernel goes through the rows of some matrices with one pattern. */
export interface RowRuns {
  readonly kinds: readonly RowKind[];
  /** The table that `rowLoop` reads. */
  readonly runs: Int32Array;
}

/** The rows of one kind: how many, and the first and the end of each run. */
interface Group {
  readonly kind: RowKind;
  rows: number;
  readonly runs: number[];
}

function twinsIn(matrix: Matrix, row: number, length: number): number[] {
  const values = Array.from({ length }, (_, k) => matrix.value(row, k));
  const tolerance = SAME_ENTRY * Math.max(...values.map(Math.abs)), firsts: number[] = [];
  return values.map((value, k) => {
    if (Math.abs(value) <= tolerance) return -1;
    return firsts.find((first) => Math.abs(values[first] - value) <= tolerance) ?? (firsts.push(k), k);
  });
}

/** Marks the rows that have other values than the one before. */
const markChanges = compiled(function markChanges(addresses: Int32Array, isFirst: Int32Array): void {
  for (let row = 1; row < addresses.length; row++) isFirst[row] |= Number(addresses[row] !== addresses[row - 1]);
});

/** The first row and the end of each long run. */
const findLongRuns = compiled(function findLongRuns(isFirst: Int32Array): Int32Array {
  const runs = new Int32Array(2 * (isFirst.length / SHORTEST_RUN | 0));
  let found = 0;
  for (let first = 0, end = 1; end <= isFirst.length; end++) {
    if (end < isFirst.length && !isFirst[end]) continue;
    if (end - first >= SHORTEST_RUN) runs[found++] = first, runs[found++] = end;
    first = end;
  }
  return runs.subarray(0, found);
}, () => [SHORTEST_RUN]);

/** Of the rows in runs with equal values, the kinds that `common` rows are of, and the first row and the end of their runs. */
function findEqualRows(start: Int32Array, matrices: readonly Matrix[], common: number): [RowKind, number[]][] {
  const count = start.length - 1, sharing = matrices.filter(({ values }) => values.length < LEAST_SHARE * start[count]);
  if (sharing.length === 0 || count < common) return [];
  using work = workArrays();
  const isFirst = work.integers(count), groups = new Map<string, Group>(), byValues = new Map<string, Group>();
  for (const { rows } of sharing) markChanges(rows, isFirst);
  // The levels of a refined grid, and the radii of one in r-z, differ in their values but not in kind.
  function groupOf(row: number, length: number): Group {
    const kind = { length, twins: matrices.map((a) => sharing.includes(a) ? twinsIn(a, row, length) : undefined) };
    const key = JSON.stringify(kind);
    return groups.get(key) ?? groups.set(key, { kind, rows: 0, runs: [] }).get(key)!;
  }
  for (let at = 0, long = findLongRuns(isFirst); at < long.length; at += 2) {
    const first = long[at], end = long[at + 1], length = start[first + 1] - start[first];
    if (length > LONGEST_UNROLLED) continue;
    const key = sharing.map(({ rows }) => rows[first]).join();
    const group = byValues.get(key) ?? byValues.set(key, groupOf(first, length)).get(key)!;
    group.rows += end - first;
    group.runs.push(first, end);
  }
  return [...groups.keys()].sort().map((key) => groups.get(key)!).filter(({ rows }) => rows >= common)
    .map(({ kind, runs }) => [kind, runs]);
}

const setLengths = compiled(function setLengths(start: Int32Array, codes: Int32Array): void {
  for (let row = 0; row < codes.length; row++) codes[row] = start[row + 1] - start[row];
});

/**
 * For each run of equal codes, its length and the code. One also ends where `isFirst` is set. `tally` counts the rows of
 * each code that it has room for.
 */
const encodeRuns = compiled(
  function encodeRuns(codes: Int32Array, isFirst: Int32Array, runs: Int32Array, tally: Int32Array): number {
    let filled = 0;
    for (let first = 0, end = 1; end <= codes.length; end++) {
      const code = codes[first];
      if (end < codes.length && codes[end] === code && !isFirst[end]) continue;
      runs[filled++] = end - first, runs[filled++] = code;
      if (code >= 0 && code < tally.length) tally[code] += end - first;
      first = end;
    }
    return filled;
  },
);

/**
 * Finds the rows that deserve straight-line code: those of a common length, and on a grid those with the same values,
 * whose zeros are then skipped. The kinds are in a fixed order, so that similar meshes share their kernels.
 */
export function findRowRuns(start: Int32Array, matrices: readonly Matrix[]): RowRuns {
  const count = start.length - 1, common = Math.max(FEWEST_ROWS, Math.ceil(LEAST_SHARE * count));
  using work = workArrays();
  const codes = work.integers(count), room = work.integers(2 * count), tally = work.integers(LONGEST_UNROLLED + 1);
  const isFirst = work.integers(count);
  setLengths(start, codes);
  const kinds = findEqualRows(start, matrices, common).map(([kind, runs], n) => {
    for (let at = 0; at < runs.length; at += 2) {
      codes.fill(-1 - n, runs[at], runs[at + 1]);
      // A kernel loads a run's values once, and those of the run before may be another level's.
      isFirst[runs[at]] = 1;
    }
    return kind;
  });
  const runs = room.slice(0, encodeRuns(codes, isFirst, room, tally));
  tally.forEach((rows, length) => {
    if (rows < common) return;
    kinds.push({ length, twins: [] });
    for (let at = 1; at < runs.length; at += 2) if (runs[at] === length) runs[at] = -kinds.length;
  });
  return { kinds, runs };
}
