import { sumsAtNodes } from "../../numerics/fem/cell_sums.ts";
import { referenceEdges } from "../../numerics/fem/edge_graph.ts";
import { nodeShares } from "../../numerics/fem/node_shares.ts";
import { initialValuesAt } from "../../core/initial_state.ts";
import type { Simulation } from "../../core/simulation.ts";

/** A difference is a jump if, this many times over, one half of the way holds nearly all of it. */
const HALVINGS = 12;
const NEARLY_ALL = 0.8;
/** Differences below this share of a variable's greatest size are round-off, which also comes in steps. */
const ROUND_OFF = 1e-12;

/** Writes the initial primitive variables at a barycentric point of a cell. */
type Sampler = (cell: number, point: readonly number[], w: Float64Array) => void;

function cellSampler(sim: Simulation): Sampler {
  const { dimension: d, points, cellPoints, element: { size } } = sim.space, place = new Float64Array(d);
  return (cell, point, w) => {
    for (let axis = 0; axis < d; axis++) {
      let x = 0;
      for (let k = 0; k <= d; k++) x += point[k] * points[cellPoints[cell * size + k] * d + axis];
      place[axis] = x;
    }
    initialValuesAt(sim, place, w);
  };
}

/** For each primitive component, the greatest size that any component of its variable has in the domain. */
function greatestSizes({ layout, state: { data: u, stride }, space, comm }: Simulation): number[] {
  const w = new Float64Array(layout.width), sizes = new Float64Array(layout.width);
  for (let node = 0; node < space.owned; node++) {
    layout.toPrimitive(u, node * stride, w);
    for (let c = 0; c < w.length; c++) sizes[c] = Math.max(sizes[c], Math.abs(w[c]));
  }
  comm.reduce(sizes, "max");
  return layout.slots.flatMap(({ offset, components }) =>
    Array(components).fill(Math.max(...sizes.subarray(offset, offset + components)))
  );
}

/** Prepares the test of whether the initial condition jumps between two nodes of a cell. Noise and slopes fail it. */
function jumpFinder(sim: Simulation, sample: Sampler): (cell: number) => boolean {
  const { layout, state: { data: u, stride }, space: { element, cellNodes, degree } } = sim, { width } = layout;
  const { pairs } = referenceEdges(element), point = element.lattice[0].map(() => 0);
  const nodal = element.lattice.map(() => new Float64Array(width));
  const sizes = greatestSizes(sim);
  const middle = new Float64Array(width), w = new Float64Array(width);
  function sampleBetween(cell: number, a: number, b: number, share: number, out: Float64Array): void {
    const from = element.lattice[a], to = element.lattice[b];
    for (let k = 0; k < point.length; k++) point[k] = (from[k] + share * (to[k] - from[k])) / degree;
    sample(cell, point, out);
  }
  function jumps(cell: number, a: number, b: number, c: number): boolean {
    let left = nodal[a][c], right = nodal[b][c], value = middle[c], share = 1 / 2;
    for (let halving = 2; halving <= HALVINGS; halving++) {
      const before = Math.abs(value - left), after = Math.abs(right - value);
      if (Math.max(before, after) <= NEARLY_ALL * (before + after)) return false;
      if (before > after) right = value;
      else left = value;
      sampleBetween(cell, a, b, share += (before > after ? -1 : 1) / 2 ** halving, w);
      value = w[c];
    }
    return true;
  }
  return (cell) => {
    for (let a = 0; a < element.size; a++) layout.toPrimitive(u, cellNodes[cell * element.size + a] * stride, nodal[a]);
    for (const [a, b] of pairs) {
      let isSampled = false;
      for (let c = 0; c < width; c++) {
        if (Math.abs(nodal[a][c] - nodal[b][c]) <= ROUND_OFF * sizes[c]) continue;
        if (!isSampled) sampleBetween(cell, a, b, 1 / 2, middle);
        isSampled = true;
        if (jumps(cell, a, b, c)) return true;
      }
    }
    return false;
  };
}

/**
 * Values at the nodes cannot say where between two of them a jump lies. In each cell with a jump, this gives the nodes
 * means of the conserved variables instead. Means are admissible, and hold the cell's true totals.
 */
export function averageJumps(sim: Simulation): void {
  const { layout, state: { data: u, stride, width }, space, operators: { cellVolumes } } = sim;
  const { cellNodes, cellCount, owned, element: { size } } = space, sample = cellSampler(sim);
  const hasJump = jumpFinder(sim, sample), cells = [...Array(cellCount).keys()].filter(hasJump);
  if (cells.length === 0) return;
  const { points, receivers } = nodeShares(space.element, space.dimension, space.degree);
  const patchVolumes = sumsAtNodes(space, cellVolumes), change = sim.operators.nodes.scratch(width);
  const w = new Float64Array(width), sampled = new Float64Array(width);
  change.clear();
  for (const cell of cells) {
    points.forEach((point, q) => {
      sample(cell, point, w);
      layout.toConserved(w, sampled, 0);
      for (const [a, share] of receivers[q]) {
        const node = cellNodes[cell * size + a], part = share * cellVolumes[cell] / patchVolumes[node];
        for (let c = 0, at = node * stride; c < width; c++, at++) change.data[at] += part * (sampled[c] - u[at]);
      }
    });
  }
  for (let at = 0; at < owned * stride; at++) u[at] += change.data[at];
}
