import { InputError, sampler, type Simulation } from "../../toolkit.ts";

/** The rows of a file of points. */
export interface SampledTable {
  /** The file, for messages. */
  readonly path: string;
  /** The number of data rows, at least one. */
  readonly rows: number;
  /** The line of the file on which each row starts, counted from 1. */
  readonly lines: number[];
  /** A column's numbers, or undefined if there is no such column. Letter case matters only to break a tie. */
  column(name: string): Float64Array | undefined;
}

/** The solution at the points of a table. */
export interface Sampler {
  /** The points, `dimension` numbers each. */
  readonly points: Float64Array;
  /** All primitive components at each point, on every rank. Every rank must call it. */
  sample(): Float64Array;
}

/** Locates a table's points. A coordinate that the table lacks is the middle of the domain. */
export function tableSampler(sim: Simulation, table: SampledTable): Sampler {
  const { dimension, whole } = sim.space;
  const columns = ["x", "y", "z"].slice(0, dimension).map((axis) => table.column(axis));
  if (columns.every((column) => !column)) {
    throw new InputError(`${table.path} has no column for any axis of this ${dimension}D mesh. Add a column x.`);
  }
  const points = new Float64Array(table.rows * dimension).map((_, at) => {
    const axis = at % dimension, [low, high] = whole.bounds[axis];
    return columns[axis]?.[(at - axis) / dimension] ?? (low + high) / 2;
  });
  const nameOf = (row: number): string => `The point on line ${table.lines[row]} of ${table.path}`;
  return { points, sample: sampler(sim, points, nameOf) };
}
