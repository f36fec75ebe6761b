import { InputError } from "../../numerics/support/errors.ts";
import { locatePoints } from "../../numerics/fem/locator.ts";
import type { PointTable } from "../../driver/tables/point_table.ts";
import type { Simulation } from "../../core/simulation.ts";

/** The solution at the points of a table. */
export interface Sampler {
  /** The points, `dimension` numbers each. */
  readonly points: Float64Array;
  /** All primitive components at each point, on every rank. Every rank must call it. */
  sample(): Float64Array;
}

/** Locates a table's points. A coordinate that the table lacks is the middle of the domain. */
export function tableSampler(sim: Simulation, table: PointTable): Sampler {
  const { space: { dimension, whole, cellNodes, element: { size } }, layout, state } = sim, { width } = layout;
  const columns = ["x", "y", "z"].slice(0, dimension).map((axis) => table.column(axis));
  if (columns.every((column) => !column)) {
    throw new InputError(`${table.path} has no column for any axis of this ${dimension}D mesh. Add a column x.`);
  }
  const points = new Float64Array(table.rows * dimension).map((_, at) => {
    const axis = at % dimension, [low, high] = whole.bounds[axis];
    return columns[axis]?.[(at - axis) / dimension] ?? (low + high) / 2;
  });
  const nameOf = (row: number): string => `The point on line ${table.lines[row]} of ${table.path}`;
  const { indices, cells, basis } = locatePoints(sim.operators, points, nameOf), w = new Float64Array(width);
  return {
    points,
    sample() {
      const values = new Float64Array(table.rows * width);
      for (let k = 0; k < indices.length; k++) {
        for (let a = 0; a < size; a++) {
          layout.toPrimitive(state.data, cellNodes[cells[k] * size + a] * state.stride, w);
          for (let c = 0; c < width; c++) values[indices[k] * width + c] += basis[k * size + a] * w[c];
        }
      }
      sim.comm.reduce(values, "sum");
      return values;
    },
  };
}
