import { averageInCells, initialValuesAt, placeIn, type Simulation } from "../../toolkit.ts";

/** A difference is a jump if, this many times over, one half of the way holds nearly all of it. */
const HALVINGS = 12;
const NEARLY_ALL = 0.8;
/** Differences below this share of a variable's greatest size are round-off, which also comes in steps. */
const ROUND_OFF = 1e-12;
/** Neighbouring cells come close together, so this many recent edges include most that a cell shares with earlier ones. */
const REMEMBERED_EDGES = 1 << 15;

/** Writes the initial primitive variables at a barycentric point of a cell. */
type Sampler = (cell: number, point: readonly number[], w: Float64Array) => void;

function cellSampler(sim: Simulation): Sampler {
  const place = new Float64Array(sim.space.dimension);
  return (cell, point, w) => {
    placeIn(sim.space, cell, point, place);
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
function jumpFinder(sim: Simulation): (cell: number) => boolean {
  const { layout, state: { data: u, stride }, space: { element, cellNodes, cellPoints, degree } } = sim,
    { width } = layout;
  const point = element.lattice[0].map(() => 0);
  const nodal = element.lattice.map(() => new Float64Array(width));
  const sizes = greatestSizes(sim), sample = cellSampler(sim);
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
  function edgeJumps(cell: number, a: number, b: number): boolean {
    let isSampled = false;
    for (let c = 0; c < width; c++) {
      if (Math.abs(nodal[a][c] - nodal[b][c]) <= ROUND_OFF * sizes[c]) continue;
      if (!isSampled) sampleBetween(cell, a, b, 1 / 2, middle);
      isSampled = true;
      if (jumps(cell, a, b, c)) return true;
    }
    return false;
  }
  const smoothEdges = new Int32Array(2 * REMEMBERED_EDGES).fill(-1), { size, edges } = element;
  return (cell) => {
    for (let a = 0; a < size; a++) layout.toPrimitive(u, cellNodes[cell * size + a] * stride, nodal[a]);
    for (let e = 0; e < edges.length; e++) {
      const a = edges[e][0], b = edges[e][1], one = cellPoints[cell * size + a], other = cellPoints[cell * size + b];
      const low = Math.min(one, other), high = Math.max(one, other);
      const slot = 2 * ((Math.imul(low, 0x9e3779b1) >>> 12) + high & REMEMBERED_EDGES - 1);
      if (smoothEdges[slot] === low && smoothEdges[slot + 1] === high) continue;
      if (edgeJumps(cell, a, b)) return true;
      smoothEdges[slot] = low, smoothEdges[slot + 1] = high;
    }
    return false;
  };
}

/**
 * Values at the nodes cannot say where between two of them a jump lies. In each cell with a jump, this gives the nodes
 * means of the conserved variables instead. Means are admissible, and hold the cell's true totals.
 */
export function averageJumps(sim: Simulation): void {
  const { layout, state, space, operators } = sim, w = new Float64Array(layout.width);
  const cells: number[] = [], hasJump = jumpFinder(sim);
  for (let cell = 0; cell < space.cellCount; cell++) if (hasJump(cell)) cells.push(cell);
  averageInCells(operators, state, cells, (place, u) => {
    initialValuesAt(sim, place, w);
    layout.toConserved(w, u, 0);
  });
}
