import { InputError } from "../numerics/support/errors.ts";
import { simplexQuadrature } from "../numerics/fem/quadrature.ts";
import type { PointTable } from "./tables/point_table.ts";
import type { Slot } from "../core/layout.ts";
import type { Simulation } from "../core/simulation.ts";
import type { ErrorNorms } from "../core/summary.ts";
import { tableSampler } from "../plugins/output/table_sampler.ts";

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
  const { space, layout, state, scenario, operators: { cellVolumes } } = sim;
  const { dimension: d, element, cellNodes, cellPoints, points } = space, { width } = layout, { size } = element;
  const rule = simplexQuadrature(d, 2 * space.degree + 2);
  const basis = Float64Array.from(rule.points.flatMap(element.values)), corners = Float64Array.from(rule.points.flat());
  const [w, values, truth] = [0, 1, 2].map(() => new Float64Array(width));
  const nodal = new Float64Array(size * width), place = new Float64Array(3), shownPlace = place.subarray(0, d);

  // One call now finds the variables that the exact solution has, and any mistake in it before the run.
  const example = scenario.exact!({ ...sim.point(0), t: 0 });
  layout.read(example, truth, "The exact solution", space.coordinates.subarray(0, d), true);
  const slots = layout.slots.filter(({ primitive }) => example[primitive] !== undefined);

  function addCell(sums: NormSums, cell: number): void {
    for (let a = 0; a < size; a++) {
      layout.toPrimitive(state.data, cellNodes[cell * size + a] * state.stride, w);
      for (let c = 0; c < width; c++) nodal[c * size + a] = w[c];
    }
    for (let q = 0; q < rule.weights.length; q++) {
      for (let axis = 0; axis < d; axis++) {
        let x = 0;
        for (let k = 0; k <= d; k++) x += corners[q * (d + 1) + k] * points[cellPoints[cell * size + k] * d + axis];
        place[axis] = x;
      }
      for (let c = 0; c < width; c++) {
        let value = 0;
        for (let a = 0; a < size; a++) value += basis[q * size + a] * nodal[c * size + a];
        values[c] = value;
      }
      const exact = scenario.exact!({ x: place[0], y: place[1], z: place[2], t: sim.time });
      layout.read(exact, truth, "The exact solution", shownPlace, true);
      sums.add(rule.weights[q] * cellVolumes[cell] / space.whole.volume, values, truth);
    }
  }

  return () => {
    const sums = new NormSums(slots);
    for (let cell = 0; cell < space.ownedCells; cell++) addCell(sums, cell);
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
