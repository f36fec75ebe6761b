import { advance, get, int, type Lanes, loadInt, locals, params, plus, set, times, unroll, whileBelow } from "./wat.ts";

/** What a kernel does along one row of a sparse pattern. */
export interface RowProgram {
  /** The matrices. The parameter `a0Rows` lists where each row's values are in the first, and so on. */
  readonly matrices: number;
  readonly lanes: Lanes;
  /** If set, the last matrix is left out of each row whose values are at this address, as they are all zero. */
  readonly emptyRow?: string;
  /** Addresses that move with the rows, and by how many bytes. */
  readonly rowPointers: Record<string, number>;
  readonly begin: string;
  /** Handles the k-th entry from the current position. `values` has each matrix's, unless it is known to be zero. */
  entry(k: number, column: string, values: readonly (string | undefined)[]): string;
  readonly end: string;
}

/** Rows that get straight-line code. */
export interface RowKind {
  readonly length: number;
  /**
   * For each matrix in which all these rows have the same values: for each entry, the first one that is equal to it,
   * or -1 if it is zero.
   */
  readonly twins: readonly (readonly number[] | undefined)[];
}

/**
 * The parameters that every row kernel starts with: its table of runs, and the column numbers. A run is a number of
 * rows, and then their length, or -1 - n for the n-th of the kernel's kinds.
 */
export const ROW_PARAMS = params("i32", ["run", "runsEnd", "columns"]);

const CHUNK = 4;

/** The locals and the loop over all rows. Rows that are of none of the `kinds` go in chunks. */
export function rowLoop(program: RowProgram, kinds: readonly RowKind[]): { locals: string; loop: string } {
  const { lanes } = program, matrices = Array.from({ length: program.matrices }, (_, t) => `a${t}`);
  const held = new Set<string>(), load = (t: number, k: number): string => lanes.loadSplat(get(matrices[t]), 8 * k);
  const findValues = (a: string): string => set(a, loadInt(get(`${a}Rows`)));

  function entries(count: number, twins: RowKind["twins"] = []): string {
    const value = (t: number, k: number): string | undefined =>
      !twins[t] ? load(t, k) : twins[t][k] < 0 ? undefined : get(`${matrices[t]}_${twins[t][k]}`);
    return unroll(count, (k) => program.entry(k, loadInt(get("columns"), 4 * k), matrices.map((_, t) => value(t, k)))) +
      advance("columns", 4 * count);
  }
  const withoutLast = (twins: RowKind["twins"], length: number): RowKind["twins"] =>
    matrices.map((_, t) => t < matrices.length - 1 ? twins[t] : Array(length).fill(-1));
  /** `body` gives a row's text from what is known of the values, of which there are `length`. */
  const eitherWay = (body: (twins: RowKind["twins"]) => string, twins: RowKind["twins"], length: number): string =>
    program.emptyRow === undefined || twins[matrices.length - 1]
      ? body(twins)
      : `(if (i32.eq ${get(matrices.at(-1)!)} ${program.emptyRow}) (then ${body(withoutLast(twins, length))}) (else ${
        body(twins)
      }))`;
  const rows = (body: string, varying: readonly string[]): string =>
    `(loop ${varying.map((a) => findValues(a) + advance(`${a}Rows`, 4)).join(" ")}
      ${program.begin} ${body} ${program.end}
      ${Object.entries(program.rowPointers).map(([pointer, bytes]) => advance(pointer, bytes)).join(" ")}
      ${advance("rowsLeft", -1)} (br_if 0 ${get("rowsLeft")}))`;
  /** Values that a whole run shares are loaded once, into registers. */
  function ofKind({ length, twins }: RowKind): string {
    const hold = (a: string, t: number): string =>
      findValues(a) + set(`${a}Rows`, plus(get(`${a}Rows`), times(get("rowsLeft"), 4))) +
      unroll(length, (k) => twins[t]![k] === k && held.add(`${a}_${k}`) ? set(`${a}_${k}`, load(t, k)) : "");
    return matrices.map((a, t) => twins[t] ? hold(a, t) : "").join(" ") +
      rows(eitherWay((known) => entries(length, known), twins, length), matrices.filter((_, t) => !twins[t]));
  }
  const inChunks = (count: number, twins: RowKind["twins"]): string =>
    whileBelow(
      int(count - 1),
      get("entriesLeft"),
      entries(count, twins) + matrices.map((a) => advance(a, 8 * count)).join(" ") + advance("entriesLeft", -count),
    );
  const dispatch = kinds.reduceRight(
    (otherwise, kind, n) => `(if (i32.eq ${get("length")} ${int(-1 - n)}) (then ${ofKind(kind)}) (else ${otherwise}))`,
    rows(
      set("entriesLeft", get("length")) + eitherWay((known) => inChunks(CHUNK, known) + inChunks(1, known), [], CHUNK),
      matrices,
    ),
  );
  return {
    locals: locals("i32", ["rowsLeft", "length", "entriesLeft", ...matrices]) + locals(lanes.type, [...held]),
    loop: whileBelow(
      get("run"),
      get("runsEnd"),
      set("rowsLeft", loadInt(get("run"))) + set("length", loadInt(get("run"), 4)) + dispatch + advance("run", 8),
    ),
  };
}

/** The address of a node in an array with `stride` numbers to a node. */
export function nodeAddress(array: string, node: string, stride: number): string {
  return plus(get(array), times(node, 8 * stride));
}
