import { averageInCells, type Field, initialValuesAt, placeIn, type Simulation } from "../../toolkit.ts";

/** A difference is a jump if, this many times over, one half of the way holds nearly all of it. */
const HALVINGS = 12;
const NEARLY_ALL = 0.8;
/** Differences below this share of a variable's greatest size are round-off, which also comes in steps. */
const ROUND_OFF = 1e-12;
/** Neighbouring cells come close together, so this many recent edges include most that a cell shares with earlier ones. */
const REMEMBERED_EDGES = 1 << 15;

/** Sets `primitives` at all nodes. Returns, for each component, the greatest difference that is round-off. */
function findPrimitives(
  { layout, state: { data: u, stride }, space, comm }: Simulation,
  primitives: Float64Array,
): Float64Array {
  const { width } = layout, w = new Float64Array(width), sizes = new Float64Array(width);
  for (let at = 0, end = space.total * stride; at < end; at += stride) {
    layout.toPrimitive(u, at, w);
    for (let c = 0; c < width; c++) {
      const size = Math.abs(primitives[at + c] = w[c]);
      if (size > sizes[c]) sizes[c] = size;
    }
  }
  comm.reduce(sizes, "max");
  for (const { offset, components } of layout.slots) {
    sizes.fill(ROUND_OFF * Math.max(...sizes.subarray(offset, offset + components)), offset, offset + components);
  }
  return sizes;
}

/** Prepares the test of whether the initial condition jumps between two nodes of a cell. Noise and slopes fail it. */
function edgeTest(
  sim: Simulation,
  { data: primitives, stride, width }: Field,
): (cell: number, a: number, b: number) => boolean {
  const { space } = sim, { dimension: d, degree, cellNodes, element: { size, lattice } } = space;
  const noise = findPrimitives(sim, primitives), point = new Float64Array(d + 1), place = new Float64Array(d);
  const middle = new Float64Array(width), w = new Float64Array(width);
  function sample(cell: number, a: number, b: number, share: number, out: Float64Array): void {
    const from = lattice[a], to = lattice[b];
    for (let k = 0; k <= d; k++) point[k] = (from[k] + share * (to[k] - from[k])) / degree;
    placeIn(space, cell, point, place);
    initialValuesAt(sim, place, out);
  }
  return (cell, a, b) => {
    const from = cellNodes[cell * size + a] * stride, to = cellNodes[cell * size + b] * stride;
    for (let c = 0, isSampled = false; c < width; c++) {
      let left = primitives[from + c], right = primitives[to + c];
      if (Math.abs(left - right) <= noise[c]) continue;
      if (!isSampled) sample(cell, a, b, 1 / 2, middle);
      isSampled = true;
      for (let halving = 2, value = middle[c], share = 1 / 2;; halving++, value = w[c]) {
        const before = Math.abs(value - left), after = Math.abs(right - value);
        if (Math.max(before, after) <= NEARLY_ALL * (before + after)) break;
        if (halving === HALVINGS) return true;
        if (before > after) right = value;
        else left = value;
        sample(cell, a, b, share += (before > after ? -1 : 1) / (1 << halving), w);
      }
    }
    return false;
  };
}

function cellsWithJumps(sim: Simulation): number[] {
  using primitives = sim.borrow();
  const { cellPoints, cellCount, element: { size, edges } } = sim.space, jumps = edgeTest(sim, primitives);
  const ends = Int32Array.from(edges.flat()), smoothEdges = new Int32Array(2 * REMEMBERED_EDGES).fill(-1);
  const cells: number[] = [];
  for (let cell = 0; cell < cellCount; cell++) {
    for (let e = 0; e < ends.length; e += 2) {
      const a = ends[e], b = ends[e + 1], one = cellPoints[cell * size + a], other = cellPoints[cell * size + b];
      const low = Math.min(one, other), high = Math.max(one, other);
      const slot = 2 * ((Math.imul(low, 0x9e3779b1) >>> 12) + high & REMEMBERED_EDGES - 1);
      if (smoothEdges[slot] === low && smoothEdges[slot + 1] === high) continue;
      if (jumps(cell, a, b)) {
        cells.push(cell);
        break;
      }
      smoothEdges[slot] = low, smoothEdges[slot + 1] = high;
    }
  }
  return cells;
}

/**
 * Values at the nodes cannot say where between two of them a jump lies. In each cell with a jump, this gives the nodes
 * means of the conserved variables instead. Means are admissible, and hold the cell's true totals.
 */
export function averageJumps(sim: Simulation): void {
  const { layout, state, operators } = sim, w = new Float64Array(layout.width);
  averageInCells(operators, state, cellsWithJumps(sim), (place, u) => {
    initialValuesAt(sim, place, w);
    layout.toConserved(w, u, 0);
  });
}
