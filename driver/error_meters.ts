import type { Slot } from "../core/layout.ts";
import type { Simulation } from "../core/plugin.ts";
import type { ErrorNorms } from "../core/summary.ts";
import { forEachPoint } from "../numerics/fem/geometry.ts";
import { simplexQuadrature } from "../numerics/fem/quadrature.ts";
import { compiled } from "../numerics/kernels/compiled.ts";
import type { Field } from "../numerics/linalg/field.ts";
import { InputError } from "../numerics/support/errors.ts";
import { tableSampler } from "../plugins/output/table_sampler.ts";
import type { PointTable } from "./tables/point_table.ts";

/** Measures the errors of the current state, by primitive variable. Every rank must call it. */
export type ErrorMeter = () => Record<string, ErrorNorms>;

const CELLS_PER_BATCH = 64;

/** Points with a weight each, and the values and the true values there. */
interface Samples {
  readonly weights: Float64Array;
  readonly values: Float64Array;
  readonly truths: Float64Array;
}

/** `ranges` has the first component of each variable, and the one after its last. */
const addSamples = compiled(
  function addSamples({ sums, peaks, ranges }: NormSums, { weights, values, truths }: Samples, count: number): void {
    for (let q = 0, width = values.length / weights.length | 0; q < count; q++) {
      for (let k = 0; 2 * k < ranges.length; k++) {
        let error = 0, size = 0;
        for (let at = q * width + ranges[2 * k], end = q * width + ranges[2 * k + 1]; at < end; at++) {
          error += (values[at] - truths[at]) * (values[at] - truths[at]);
          size += truths[at] * truths[at];
        }
        sums[4 * k] += weights[q] * Math.sqrt(error);
        sums[4 * k + 1] += weights[q] * Math.sqrt(size);
        sums[4 * k + 2] += weights[q] * error;
        sums[4 * k + 3] += weights[q] * size;
        peaks[2 * k] = Math.max(peaks[2 * k], error);
        peaks[2 * k + 1] = Math.max(peaks[2 * k + 1], size);
      }
    }
  },
);

function emptySamples(count: number, width: number): Samples {
  return {
    weights: new Float64Array(count),
    values: new Float64Array(count * width),
    truths: new Float64Array(count * width),
  };
}

/** Sums up the three norms of the error and of the true value. A vector counts by its length. */
class NormSums {
  readonly sums: Float64Array;
  readonly peaks: Float64Array;
  readonly ranges: Int32Array;

  constructor(readonly slots: readonly Slot[]) {
    this.sums = new Float64Array(4 * slots.length);
    this.peaks = new Float64Array(2 * slots.length);
    this.ranges = Int32Array.from(slots.flatMap(({ offset, components }) => [offset, offset + components]));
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

/** Sets `values` to a field at each point of a rule in some cells. `basis` has the element's functions at those points. */
const interpolate = compiled(
  function interpolate(
    { data, stride, width }: Field,
    cellNodes: Int32Array,
    size: number,
    basis: Float64Array,
    values: Float64Array,
  ): void {
    for (let first = 0, to = 0; first < cellNodes.length; first += size) {
      for (let from = 0; from < basis.length; from += size) {
        for (let c = 0; c < width; c++) {
          let value = 0;
          for (let a = 0; a < size; a++) value += basis[from + a] * data[cellNodes[first + a] * stride + c];
          values[to++] = value;
        }
      }
    }
  },
);

/** The errors against the scenario's exact solution, by quadrature. */
export function exactErrorMeter(sim: Simulation): ErrorMeter {
  const { space, layout, state, scenario } = sim,
    { dimension: d, element, element: { size } } = space,
    { width } = layout;
  const w = new Float64Array(width), truth = new Float64Array(width);
  const place = new Float64Array(3), shownPlace = place.subarray(0, d);

  // One call now finds the variables that the exact solution has, and any mistake in it before the run.
  const example = scenario.exact!({ ...sim.point(0), t: 0 });
  layout.read(example, truth, "The exact solution", space.coordinates.subarray(0, d), true);
  const slots = layout.slots.filter(({ primitive }) => example[primitive] !== undefined);

  return () => {
    const degree = 2 * space.degree + 2, { points } = simplexQuadrature(d, degree);
    const basis = Float64Array.from(points.flatMap((point) => element.values(point)));
    const sums = new NormSums(slots), batch = emptySamples(CELLS_PER_BATCH * points.length, width);
    using primitives = sim.borrow();
    for (let at = 0; at < state.data.length; at += state.stride) {
      layout.toPrimitive(state.data, at, w);
      for (let c = 0; c < width; c++) primitives.data[at + c] = w[c];
    }
    let count = 0, firstCell = 0;
    function addBatch(): void {
      const end = firstCell + count / points.length;
      interpolate(primitives, space.cellNodes.subarray(firstCell * size, end * size), size, basis, batch.values);
      addSamples(sums, batch, count);
      count = 0, firstCell = end;
    }
    forEachPoint(sim.operators, { degree }, ({ cell, weight, x, y, z }) => {
      if (cell >= space.ownedCells) return;
      place[0] = x, place[1] = y, place[2] = z;
      layout.read(scenario.exact!({ x, y, z, t: sim.time }), truth, "The exact solution", shownPlace, true);
      for (let c = 0; c < width; c++) batch.truths[count * width + c] = truth[c];
      batch.weights[count++] = weight / space.whole.volume;
      if (count === batch.weights.length) addBatch();
    });
    addBatch();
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
    const samples = emptySamples(table.rows, width);
    samples.weights.fill(1 / table.rows);
    columns.forEach((column, c) => {
      for (let row = 0, at = c; column && row < table.rows; row++, at += width) {
        samples.values[at] = sampled[at], samples.truths[at] = column[row];
      }
    });
    addSamples(sums, samples, table.rows);
    return sums.norms();
  };
}
