// A cell's polynomial of degree p has constant derivatives of order p. They differ between the cells round a vertex by
// about h times those of order p + 1, which are what the elements leave out.
import { boundLoop } from "../kernels/bound_loop.ts";
import type { Field } from "../linalg/field.ts";
import type { Operators } from "./operators.ts";

/** A variance below this share of the mean square is round-off. */
const ROUND_OFF = 1e-12;

/** Unit vectors along the axes and, above degree 1, along diagonals: enough to see every derivative of that order. */
function directionsFor(dimension: number, degree: number): number[] {
  const stepsOf = (n: number): number[] => [1, 3, 9].slice(0, dimension).map((unit) => Math.floor(n / unit) % 3 - 1);
  return Array.from({ length: 3 ** dimension }, (_, n) => stepsOf(n))
    .filter((steps) => steps.find(Boolean) === 1 && steps.filter(Boolean).length <= degree)
    .flatMap((steps) => steps.map((step) => step / Math.hypot(...steps)));
}

const factorial = (n: number): number => n > 1 ? n * factorial(n - 1) : 1;

type Counts = Record<"d" | "degree" | "size" | "owned" | "stride" | "width" | "split" | "count" | "row", number>;
type Lists = Record<"cellNodes" | "slots" | "factors", Int32Array>;
type Numbers = Record<
  "u" | "gradients" | "volumes" | "directions" | "constants" | "slopes" | "own" | "sums" | "out",
  Float64Array
>;

/** Gives each owned vertex a slot, from 1 on, and returns how many there are. */
function numberVertices(
  { cellNodes, size, d, owned, slots }: Pick<Counts & Lists, "cellNodes" | "size" | "d" | "owned" | "slots">,
): number {
  let vertices = 0;
  for (let at = 0; at < cellNodes.length; at += size) {
    for (let k = 0; k <= d; k++) {
      const node = cellNodes[at + k];
      if (node < owned && slots[node] === 0) slots[node] = ++vertices;
    }
  }
  return vertices;
}

/** Adds a `row` for each cell to its vertices: its derivatives, two sums of their squares, its volume, and 1. */
function sumCells(
  {
    d,
    degree,
    size,
    owned,
    stride,
    width,
    split,
    count,
    row,
    cellNodes,
    slots,
    factors,
    u,
    gradients,
    volumes,
    directions,
    constants,
    slopes,
    own,
    sums,
  }: Counts & Lists & Numbers,
): void {
  for (let cell = 0; cell < volumes.length; cell++) {
    const origin = cellNodes[cell * size] * stride;
    let first = 0, second = 0;
    for (let j = 0; j < count; j++) {
      let total = 0;
      for (let k = 0; k < d; k++) {
        let slope = 0;
        for (let axis = 0; axis < d; axis++) slope += directions[j * d + axis] * gradients[(cell * d + k) * d + axis];
        total += slopes[k + 1] = slope;
      }
      slopes[0] = -total;
      for (let c = 0; c < width; c++) own[j * width + c] = 0;
      for (let a = 1; a < size; a++) {
        let weight = constants[a];
        for (let m = 0; m < degree; m++) weight *= slopes[factors[a * degree + m]];
        if (weight === 0) continue;
        const from = cellNodes[cell * size + a] * stride;
        for (let c = 0; c < width; c++) own[j * width + c] += weight * (u[from + c] - u[origin + c]);
      }
      for (let c = 0; c < split; c++) first += own[j * width + c] * own[j * width + c];
      for (let c = split; c < width; c++) second += own[j * width + c] * own[j * width + c];
    }
    own[row - 4] = first, own[row - 3] = second, own[row - 2] = volumes[cell], own[row - 1] = 1;
    for (let k = 0; k <= d; k++) {
      const node = cellNodes[cell * size + k];
      if (node >= owned) continue;
      const to = (slots[node] - 1) * row;
      for (let n = 0; n < row; n++) sums[to + n] += own[n];
    }
  }
}

/** Sets `out` to the two variances at each owned node, and the mean volume of its cells. */
function findVariances({ owned, width, split, count, row, slots, sums, out }: Counts & Lists & Numbers): void {
  for (let node = 0; node < owned; node++) {
    if (slots[node] === 0) continue;
    const at = (slots[node] - 1) * row, cells = sums[at + row - 1];
    let first = 0, second = 0;
    for (let from = at; from < at + count * width; from += width) {
      for (let c = 0; c < split; c++) first += sums[from + c] * sums[from + c];
      for (let c = split; c < width; c++) second += sums[from + c] * sums[from + c];
    }
    out[3 * node] = ((1 - ROUND_OFF) * sums[at + row - 4] - first / cells) / cells;
    out[3 * node + 1] = ((1 - ROUND_OFF) * sums[at + row - 3] - second / cells) / cells;
    out[3 * node + 2] = sums[at + row - 2] / cells;
  }
}

/**
 * Estimates the error of interpolating a field, whose ghosts must be current: h^p times the standard deviation of its
 * derivatives of order p round each owned vertex, with h the spacing of the nodes. That is about 1 at a jump of 1. Other
 * nodes get zero. There is one list for the components below `split`, taken as a vector, and one for the rest.
 */
export function interpolationErrors(operators: Operators, field: Field, split: number = field.width): Float64Array[] {
  const { space: { dimension: d, degree, owned, cellNodes, element: { size, lattice } }, nodes: { heap } } = operators;
  using _ = heap.temporarily();
  const { data: u, stride, width } = field,
    directions = heap.floats(directionsFor(d, degree)),
    slots = heap.integers(owned);
  const count = directions.length / d, row = count * width + 4;
  const vertices = boundLoop(heap, numberVertices, { cellNodes, size, d, owned, slots })();
  const given = {
    ...{ d, degree, size, owned, stride, width, split, count, row, cellNodes, slots, u, directions },
    gradients: operators.cellGradients,
    volumes: operators.cellVolumes,
    // The basis function of the lattice point a leads with the product over k of (p lambda_k)^a_k / a_k!.
    factors: heap.integers(lattice.flatMap((index) => index.flatMap((power, k) => Array(power).fill(k)))),
    constants: heap.floats(
      lattice.map((index) => index.reduce((c, n) => c / factorial(n), factorial(degree) * degree ** degree)),
    ),
    slopes: heap.floats(d + 1),
    own: heap.floats(row),
    sums: heap.floats(vertices * row),
    out: heap.floats(3 * owned),
  };
  boundLoop(heap, sumCells, given)();
  boundLoop(heap, findVariances, given, () => [ROUND_OFF])();
  return scaledBySpacing(given);
}

function scaledBySpacing({ d, degree, owned, count, out }: Counts & Numbers): Float64Array[] {
  const first = new Float64Array(owned), second = new Float64Array(owned), cellsInCube = factorial(d);
  for (let node = 0; node < owned; node++) {
    const cube = cellsInCube * out[3 * node + 2];
    if (cube === 0) continue;
    const h = (d === 1 ? cube : d === 2 ? Math.sqrt(cube) : Math.cbrt(cube)) / degree;
    const power = h * (degree > 1 ? h : 1) * (degree > 2 ? h : 1);
    first[node] = power * Math.sqrt(Math.max(0, out[3 * node]) * d / count);
    second[node] = power * Math.sqrt(Math.max(0, out[3 * node + 1]) * d / count);
  }
  return [first, second];
}
