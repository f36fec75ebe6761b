import type { Slot } from "../core/layout.ts";
import type { Simulation } from "../core/plugin.ts";
import type { ErrorNorms } from "../core/summary.ts";
import { forEachPoint } from "../numerics/fem/geometry.ts";
import { InputError } from "../numerics/support/errors.ts";
import { tableSampler } from "../plugins/output/table_sampler.ts";
import type { PointTable } from "./tables/point_table.ts";

/** Measures the errors of the current state, by primitive variable. Every rank must call it. */
export type ErrorMeter = () => Record<string, ErrorNorms>;

/** Sums up the three norms of the error and of the true value. A vector counts by its length. */
class NormSums {
  readonly sums: Float64Array;
  readonly peaks: Float64Array;

  constructor(readonly slots: readonly Slot[]) {
    this.sums = new Float64Array(4 * slots.length);
    this.peaks = new Float64Array(2 * slots.length);
  }

  add(weight: number, values: Float64Array, truth: Float64Array): void {
    const { slots, sums, peaks } = this;
    for (let k = 0; k < slots.length; k++) {
      let error = 0, size = 0;
      for (let c = slots[k].offset, end = c + slots[k].components; c < end; c++) {
        error += (values[c] - truth[c]) * (values[c] - truth[c]);
        size += truth[c] * truth[c];
      }
      sums[4 * k] += weight * Math.sqrt(error);
      sums[4 * k + 1] += weight * Math.sqrt(size);
      sums[4 * k + 2] += weight * error;
      sums[4 * k + 3] += weight * size;
      peaks[2 * k] = Math.max(peaks[2 * k], error);
      peaks[2 * k + 1] = Math.max(peaks[2 * k + 1], size);
    }
  }

  /** The weights must have summed to 1, which makes an absolute error a mean. */
  norms(): Record<string, ErrorNorms> {
    const ratio = (pairs: Float64Array, at: number): number => pairs[at] / (pairs[at + 1] || 1);
    return Object.fromEntries(this.slots.map(({ primitive }, k) => [primitive, {
      L1: ratio(this.sums, 4 * k),
      L2: Math.sqrt(ratio(this.sums, 4 * k + 2)),
      Linf: Math.sqrt(ratio(this.peaks, 2 * k)),
    }]));
  }
}

/** The errors against the scenario's exact solution, by quadrature. */
export function exactErrorMeter(sim: Simulation): ErrorMeter {
  const { space, layout, state, scenario } = sim, { dimension: d, element: { size } } = space, { width } = layout;
  const [w, values, truth] = [0, 1, 2].map(() => new Float64Array(width));
  const nodal = new Float64Array(size * width), place = new Float64Array(3), shownPlace = place.subarray(0, d);

  // One call now finds the variables that the exact solution has, and any mistake in it before the run.
  const example = scenario.exact!({ ...sim.point(0), t: 0 });
  layout.read(example, truth, "The exact solution", space.coordinates.subarray(0, d), true);
  const slots = layout.slots.filter(({ primitive }) => example[primitive] !== undefined);

  function gather(nodes: Int32Array): void {
    for (let a = 0; a < size; a++) {
      layout.toPrimitive(state.data, nodes[a] * state.stride, w);
      for (let c = 0; c < width; c++) nodal[c * size + a] = w[c];
    }
  }

  return () => {
    const sums = new NormSums(slots);
    let gathered = -1;
    forEachPoint(sim.operators, { degree: 2 * space.degree + 2 }, ({ cell, nodes, basis, weight, x, y, z }) => {
      if (cell >= space.ownedCells) return;
      if (cell !== gathered) gather(nodes);
      gathered = cell;
      for (let c = 0; c < width; c++) {
        let value = 0;
        for (let a = 0; a < size; a++) value += basis[a] * nodal[c * size + a];
        values[c] = value;
      }
      place[0] = x, place[1] = y, place[2] = z;
      layout.read(scenario.exact!({ x, y, z, t: sim.time }), truth, "The exact solution", shownPlace, true);
      sums.add(weight / space.whole.volume, values, truth);
    });
    sim.comm.reduce(sums.sums, "sum");
    sim.comm.reduce(sums.peaks, "max");
    return sums.norms();
  };
}

/** The errors against a table of reference values, each of its points with the same weight. */
export function referenceErrorMeter(sim: Simulation, table: PointTable): ErrorMeter {
  const { width, componentNames } = sim.layout, sampler = tableSampler(sim, table);
  const columns = componentNames.map((name) => table.column(name));
  const slots = sim.layout.slots.filter(({ offset, components }) =>
    columns.slice(offset, offset + components).some(Boolean)
  );
  if (slots.length === 0) {
    throw new InputError(`${table.path} has no column to compare with. Name one of: ${componentNames.join(", ")}.`);
  }
  return () => {
    const sums = new NormSums(slots), sampled = sampler.sample();
    const values = new Float64Array(width), truth = new Float64Array(width);
    for (let row = 0; row < table.rows; row++) {
      columns.forEach((column, c) => {
        if (column) [values[c], truth[c]] = [sampled[row * width + c], column[row]];
      });
      sums.add(1 / table.rows, values, truth);
    }
    return sums.norms();
  };
}
