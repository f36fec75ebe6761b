import { type ColumnShape, formulaKernel } from "../kernels/formula.ts";
import type { Heap } from "../kernels/heap.ts";
import { Field } from "./field.ts";
import type { Component } from "./matrix.ts";

/** A number at each node: a component of a field, a field of width 1, or an array of the heap. */
export type Column = Component | Field | Float64Array;

/** Evaluates formulas at the nodes from `first` up to `end`. Returns their totals, in an array that it reuses. */
export type Formulas = (first: number, end: number, ...parameters: number[]) => Float64Array;

/**
 * Compiles formulas that hold at each node, which then run several times faster than a loop in TypeScript.
 *
 * Each line of the text is `name = expression`, or `name += expression` for a total over the nodes. An expression has
 * + - * /, `a < b ? c : d`, min, max, abs and sqrt. A name is one of the `columns`, which is read or written, one of the
 * `parameters`, or else a name for later lines.
 */
export function compileFormulas(
  heap: Heap,
  columns: Readonly<Record<string, Column>>,
  text: string,
  parameters: readonly string[] = [],
): Formulas {
  const arrays: Float64Array[] = [], shapes: Record<string, ColumnShape> = {};
  for (const [name, column] of Object.entries(columns)) {
    const [{ data, stride }, offset] = column instanceof Float64Array
      ? [{ data: column, stride: 1 }, 0]
      : column instanceof Field
      ? [column, 0]
      : column;
    if (!(data.buffer instanceof SharedArrayBuffer)) throw new Error(`The column "${name}" is not in the heap.`);
    if (!arrays.includes(data)) arrays.push(data);
    shapes[name] = { array: arrays.indexOf(data), offset, stride };
  }
  const lines = text.split("\n").filter((line) => line.trim());
  const kernel = heap.compile("formulas", formulaKernel(lines, shapes, parameters));
  const addresses = heap.integers(arrays.map(({ byteOffset }) => byteOffset)).byteOffset,
    totals = heap.floats(lines.length);
  const result = totals.byteOffset;
  return (first, end, ...values) => {
    kernel(first, end, addresses, result, ...values);
    return totals;
  };
}

/** Columns for `count` components of a field from `first` on, called name0, name1 and so on. */
export function componentsOf(name: string, field: Field, count = field.width, first = 0): Record<string, Component> {
  return Object.fromEntries(Array.from({ length: count }, (_, k) => [name + k, [field, first + k]]));
}

/** The text of a sum of `count` terms. */
export function sumOf(count: number, term: (k: number) => string): string {
  return `(${Array.from({ length: count }, (_, k) => term(k)).join(" + ")})`;
}

/** The text of `count` lines, or groups of them. */
export function linesOf(count: number, line: (k: number) => string): string {
  return Array.from({ length: count }, (_, k) => line(k)).join("\n");
}
