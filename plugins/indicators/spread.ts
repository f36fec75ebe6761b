// A cell's polynomial of degree p has constant derivatives of order p. They differ between the cells round a vertex by
// about h times those of order p + 1, which are what the elements leave out.
import type { Field, Simulation } from "../../toolkit.ts";

/** A spread below this share of the derivatives themselves is round-off. */
const ROUND_OFF = 1e-6;

/** Unit vectors along the axes and, above degree 1, along diagonals: enough to see every derivative of that order. */
function directionsFor(dimension: number, degree: number): number[][] {
  const all = Array.from(
    { length: 3 ** dimension },
    (_, n) => Array.from({ length: dimension }, (_, k) => Math.floor(n / 3 ** k) % 3 - 1),
  );
  return all.filter((steps) => steps.find(Boolean) === 1 && steps.filter(Boolean).length <= degree)
    .map((steps) => steps.map((step) => step / Math.hypot(...steps)));
}

const factorial = (n: number): number => n > 1 ? n * factorial(n - 1) : 1;

/**
 * Prepares to estimate the error of interpolating a field: h^p times the standard deviation of its derivatives of order
 * p round each owned vertex, with h the spacing of the nodes. It is about 1 at a jump of 1, and zero at other nodes.
 * There is one result for the components below `split`, and one for the rest.
 */
export function spreadMeter(sim: Simulation, split: number): (field: Field) => Float64Array[] {
  const { space: { dimension: d, degree, owned, cellCount, cellNodes, element: { size, lattice } }, operators } = sim;
  const directions = Float64Array.from(directionsFor(d, degree).flat()), count = directions.length / d;
  // The basis function of the lattice point a leads with the product over k of (p lambda_k)^a_k / a_k!.
  const factors = Int32Array.from(lattice.flatMap((index) => index.flatMap((power, k) => Array(power).fill(k))));
  const constants = Float64Array.from(
    lattice,
    (index) => index.reduce((c, power) => c / factorial(power), factorial(degree) * degree ** degree),
  );
  const { cellGradients: gradients, cellVolumes } = operators, slopes = new Float64Array(d + 1);
  return ({ data: u, stride, width }) => {
    const row = count * width + 4, derivatives = new Float64Array(row), slots = new Int32Array(owned).fill(-1);
    let vertices = 0;
    for (let cell = 0; cell < cellCount; cell++) {
      for (let k = 0; k <= d; k++) {
        const node = cellNodes[cell * size + k];
        if (node < owned && slots[node] < 0) slots[node] = vertices++;
      }
    }
    // Each vertex sums the derivatives, the two sums of their squares, the cells' volumes, and 1.
    const sums = new Float64Array(vertices * row), last = count * width;
    for (let cell = 0; cell < cellCount; cell++) {
      const origin = cellNodes[cell * size] * stride;
      for (let n = 0; n < last; n++) derivatives[n] = 0;
      for (let j = 0; j < count; j++) {
        slopes[0] = 0;
        for (let k = 0; k < d; k++) {
          let slope = 0;
          for (let axis = 0; axis < d; axis++) slope += directions[j * d + axis] * gradients[(cell * d + k) * d + axis];
          slopes[0] -= slopes[k + 1] = slope;
        }
        for (let a = 1; a < size; a++) {
          let weight = constants[a];
          for (let m = 0; m < degree; m++) weight *= slopes[factors[a * degree + m]];
          if (weight === 0) continue;
          for (let c = 0, from = cellNodes[cell * size + a] * stride; c < width; c++) {
            derivatives[j * width + c] += weight * (u[from + c] - u[origin + c]);
          }
        }
      }
      let first = 0, second = 0;
      for (let at = 0; at < last; at += width) {
        for (let c = at; c < at + split; c++) first += derivatives[c] * derivatives[c];
        for (let c = at + split; c < at + width; c++) second += derivatives[c] * derivatives[c];
      }
      derivatives[last] = first,
        derivatives[last + 1] = second,
        derivatives[last + 2] = cellVolumes[cell],
        derivatives[last + 3] = 1;
      for (let k = 0; k <= d; k++) {
        const node = cellNodes[cell * size + k];
        if (node < owned) { for (let n = 0, to = slots[node] * row; n < row; n++) sums[to + n] += derivatives[n]; }
      }
    }
    const results = [new Float64Array(owned), new Float64Array(owned)];
    for (let node = 0; node < owned; node++) {
      if (slots[node] < 0) continue;
      const at = slots[node] * row, cells = sums[at + last + 3], cube = factorial(d) * sums[at + last + 2] / cells;
      const h = (d === 1 ? cube : d === 2 ? Math.sqrt(cube) : Math.cbrt(cube)) / degree;
      for (let part = 0; part < 2; part++) {
        let squaredMean = 0;
        for (let j = 0; j < last; j += width) {
          for (let c = part ? split : 0; c < (part ? width : split); c++) {
            squaredMean += sums[at + j + c] * sums[at + j + c];
          }
        }
        const variance = ((1 - ROUND_OFF * ROUND_OFF) * sums[at + last + part] - squaredMean / cells) / cells;
        if (variance > 0) {
          results[part][node] = Math.sqrt(variance * d / count) * h * (degree > 1 ? h : 1) * (degree > 2 ? h : 1);
        }
      }
    }
    return results;
  };
}
