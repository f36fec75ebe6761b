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

/** The first row and the end of each long run whose values, in one matrix, `common` rows of such runs have. */
const findLongRuns = compiled(
  function findLongRuns(isFirst: Int32Array, { rows, values }: Matrix, base: number, common: number): Int32Array {
    const runs = new Int32Array(2 * (rows.length / SHORTEST_RUN | 0)), tally = new Int32Array(values.length + 1);
    let found = 0, kept = 0;
    for (let first = 0, end = 1; end <= rows.length; end++) {
      if (end < rows.length && !isFirst[end]) continue;
      if (end - first >= SHORTEST_RUN) {
        runs[found++] = first, runs[found++] = end;
        tally[rows[first] - base >> 3] += end - first;
      }
      first = end;
    }
    for (let at = 0; at < found; at += 2) {
      if (tally[rows[runs[at]] - base >> 3] >= common) runs[kept++] = runs[at], runs[kept++] = runs[at + 1];
    }
    return runs.subarray(0, kept);
  },
  () => [SHORTEST_RUN],
);

/** The kinds of rows that have the same values `common` times over, and the first row and the end of their runs. */
function findEqualRows(start: Int32Array, matrices: readonly Matrix[], common: number): [RowKind, number[]][] {
  const count = start.length - 1, sharing = matrices.filter(({ values }) => values.length < LEAST_SHARE * start[count]);
  if (sharing.length === 0 || count < common) return [];
  using work = workArrays();
  const isFirst = work.integers(count), groups = new Map<string, { rows: number; runs: number[] }>();
  for (const { rows } of sharing) markChanges(rows, isFirst);
  const long = findLongRuns(isFirst, sharing[0], sharing[0].values.byteOffset | 0, common);
  for (let at = 0; at < long.length; at += 2) {
    const first = long[at], end = long[at + 1], key = sharing.map(({ rows }) => rows[first]).join();
    const group = groups.get(key) ?? groups.set(key, { rows: 0, runs: [] }).get(key)!;
    group.rows += end - first;
    group.runs.push(first, end);
  }
  // The levels of a refined grid differ by a factor, and so are of one kind.
  const kinds = new Map<string, [RowKind, number[]]>();
  for (const { rows, runs } of groups.values()) {
    const [row] = runs, length = start[row + 1] - start[row];
    if (rows < common || length > LONGEST_UNROLLED) continue;
    const kind = { length, twins: matrices.map((a) => sharing.includes(a) ? twinsIn(a, row, length) : undefined) };
    const key = JSON.stringify(kind);
    kinds.set(key, [kind, runs.concat(kinds.get(key)?.[1] ?? [])]);
  }
  return [...kinds.keys()].sort().map((key) => kinds.get(key)!);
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
