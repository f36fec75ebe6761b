import { averageInCells, type Field, initialValuesAt, placeIn, reduceNumber, type Simulation } from "../../toolkit.ts";

/** A difference is a jump if, this many times over, one half of the way holds nearly all of it. */
const HALVINGS = 12;
const NEARLY_ALL = 0.8;
/** Differences below this share of a variable's greatest size are round-off, which also comes in steps. */
const ROUND_OFF = 1e-12;
/** Neighbouring cells come close together, so this many recent edges include most that a cell shares with earlier ones. */
const REMEMBERED_EDGES = 1 << 15;

/** One of the scenario's functions, and the field that holds its values at the nodes. */
interface Given {
  readonly of: "initial" | "equilibrium";
  readonly field: Field;
}

/** Sets `primitives` at all nodes. Returns, for each component, the greatest difference that is round-off. */
function findPrimitives(
  { layout, space, comm }: Simulation,
  { data: u, stride }: Field,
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

/** Prepares the test of whether the initial condition jumps between two nodes of a cell, in some components. Noise and slopes fail it. */
function edgeTest(
  sim: Simulation,
  { of, field }: Given,
  { data: primitives, stride, width }: Field,
): (cell: number, a: number, b: number, first?: number, end?: number) => boolean {
  const { space } = sim, { dimension: d, degree, cellNodes, element: { size, lattice } } = space;
  const noise = findPrimitives(sim, field, primitives), point = new Float64Array(d + 1), place = new Float64Array(d);
  const middle = new Float64Array(width), w = new Float64Array(width);
  function sample(cell: number, a: number, b: number, share: number, out: Float64Array): void {
    const from = lattice[a], to = lattice[b];
    for (let k = 0; k <= d; k++) point[k] = (from[k] + share * (to[k] - from[k])) / degree;
    placeIn(space, cell, point, place);
    initialValuesAt(sim, place, out, of);
  }
  return (cell, a, b, first = 0, end = width) => {
    const from = cellNodes[cell * size + a] * stride, to = cellNodes[cell * size + b] * stride;
    for (let c = first, isSampled = false; c < end; c++) {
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

/** The cells in which something jumps, and whether a magnetic field does in any of the whole mesh. */
interface Jumps {
  readonly cells: readonly number[];
  readonly inField: boolean;
}

/** Every rank must call it. */
function findJumps(sim: Simulation, given: Given): Jumps {
  using primitives = sim.borrow();
  const { cellPoints, cellCount, element: { size, edges } } = sim.space, jumps = edgeTest(sim, given, primitives);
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
  const { offset = 0, components = 0 } = sim.layout.find("B") ?? {};
  const inField = components > 0 &&
    cells.some((cell) => edges.some(([a, b]) => jumps(cell, a, b, offset, offset + components)));
  return { cells, inField: reduceNumber(sim.comm, Number(inField), "max") > 0 };
}

/** Gives the nodes of some cells their `former` magnetic field again, at the pressure that they have. */
function restoreField(
  { layout, space }: Simulation,
  { data: u, stride }: Field,
  former: Field,
  cells: readonly number[],
): void {
  const { offset, components } = layout.require("B"),
    { cellNodes, element: { size } } = space,
    w = new Float64Array(layout.width);
  for (const node of new Set(cells.flatMap((cell) => [...cellNodes.subarray(cell * size, (cell + 1) * size)]))) {
    const at = node * stride, field = former.data.subarray(at + offset, at + offset + components);
    if (field.every((part, c) => part === u[at + offset + c])) continue;
    layout.toPrimitive(u, at, w);
    w.set(field, offset);
    layout.toConserved(w, u, at);
  }
}

/** A field that has no jump keeps its values, since means would kink its lines. */
function average(sim: Simulation, { of, field }: Given, { cells, inField }: Jumps): void {
  const { layout, operators } = sim, w = new Float64Array(layout.width);
  using former = sim.borrow();
  former.copy(field);
  averageInCells(operators, field, cells, (place, u) => {
    initialValuesAt(sim, place, w, of);
    layout.toConserved(w, u, 0);
  });
  if (!inField && layout.find("B")) restoreField(sim, field, former, cells);
  field.exchange();
}

/** Takes `change` out of the owned nodes of the state, except where that would halve what must be positive. */
function takeOut(sim: Simulation, { data: change }: Field): void {
  const { state: { data: u, stride }, layout, space: { owned } } = sim, trial = new Float64Array(stride);
  const positives = layout.slots.filter(({ positive }) => positive);
  const [before, after] = [0, 1].map(() => new Float64Array(layout.width));
  for (let at = 0; at < owned * stride; at += stride) {
    for (let c = 0; c < stride; c++) trial[c] = u[at + c] - change[at + c];
    layout.toPrimitive(u, at, before);
    layout.toPrimitive(trial, 0, after);
    if (positives.every(({ offset }) => after[offset] > before[offset] / 2)) u.set(trial, at);
  }
}

/**
 * Values at the nodes cannot say where between two of them a jump lies. So in each cell with a jump, the nodes get means
 * of the conserved variables instead. Means are admissible, and hold the cell's true totals. This does so to any
 * equilibrium, and prepares to do so to the initial state. Where only that jumps, its departure alone is averaged.
 * Every rank must call it, and its result.
 */
export function jumpAverager(sim: Simulation): () => void {
  const initial = { of: "initial", field: sim.state } as const;
  if (!sim.equilibrium) return () => average(sim, initial, findJumps(sim, initial));
  const steady = { of: "equilibrium", field: sim.equilibrium.state } as const, atNodes = sim.field();
  const steadyJumps = findJumps(sim, steady), steadyCells = new Set(steadyJumps.cells);
  atNodes.copy(steady.field);
  average(sim, steady, steadyJumps);
  return () => {
    const jumps = findJumps(sim, initial), cells = jumps.cells.filter((cell) => !steadyCells.has(cell));
    using change = sim.borrow();
    average(sim, initial, jumps);
    change.copy(atNodes);
    average(sim, { ...steady, field: change }, { ...jumps, cells });
    change.combine([1, change], [-1, atNodes]);
    takeOut(sim, change);
  };
}
