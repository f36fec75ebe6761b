// The old solution at the new nodes, however the two meshes are split among the ranks.
import type { Element } from "../fem/element.ts";
import type { Operators } from "../fem/operators.ts";
import type { Space } from "../fem/space.ts";
import type { Field } from "../linalg/field.ts";
import { positionsIn, selectRows } from "../linalg/tables.ts";
import type { Communicator } from "../parallel/communicator.ts";
import { Route, shareRows } from "../parallel/route.ts";
import type { Overlay } from "./overlay.ts";
import type { PatchBounds } from "./patch_bounds.ts";

/** New nodes halve the old spacing a few times, so their barycentric coordinates are whole numbers of these parts of it. */
const PARTS = 1 << 14;

/** Where the owned new nodes lie in the old mesh. */
interface Orders {
  /** For each node that is an old one: itself, an old leaf, and its place among the leaf's nodes. */
  readonly kept: Int32Array;
  /** For each of the others: itself, an old leaf, and three of its barycentric coordinates in parts. */
  readonly fresh: Int32Array;
}

function ordersOf(space: Space, overlay: Overlay): Orders {
  const { dimension: d, degree, owned, cellCount, cellIds, cellNodes, cellPoints, element } = space,
    points = space.straightPoints ?? space.points;
  const { size, lattice } = element,
    kept = new Int32Array(3 * owned),
    fresh: number[] = [],
    isFound = new Uint8Array(owned);
  let filled = 0;
  function keep(node: number, leaf: number, a: number): void {
    kept[filled++] = node, kept[filled++] = leaf, kept[filled++] = a;
  }
  for (let cell = 0; cell < cellCount; cell++) {
    if (overlay.newPatches[cellIds[cell]] >= 0) continue;
    for (let a = 0; a < size; a++) {
      const node = cellNodes[cell * size + a];
      if (node < owned && !isFound[node]) isFound[node] = 1, keep(node, overlay.twins[cellIds[cell]], a);
    }
  }
  const place = new Float64Array(d), point = new Float64Array(4), parts = new Int32Array(4);
  const isAt = (index: readonly number[]): boolean => index.every((steps, k) => steps * PARTS === parts[k]);
  for (let cell = 0; cell < cellCount; cell++) {
    for (let a = 0, patch = overlay.newPatches[cellIds[cell]]; a < size && patch >= 0; a++) {
      const node = cellNodes[cell * size + a];
      if (node >= owned || isFound[node]) continue;
      isFound[node] = 1;
      for (let axis = 0; axis < d; axis++) place[axis] = points[cellPoints[cell * size + a] * d + axis];
      const leaf = overlay.locate(patch, place, point);
      for (let k = 0; k <= d; k++) parts[k] = Math.round(point[k] * degree * PARTS);
      if ((parts[1] | parts[2] | parts[3]) % PARTS === 0) keep(node, leaf, lattice.findIndex(isAt));
      else fresh.push(node, leaf, parts[1], parts[2], parts[3]);
    }
  }
  return { kept: kept.subarray(0, filled), fresh: Int32Array.from(fresh) };
}

/** Some orders, as the rank that gives them and the one that fills them see them. */
class Delivery {
  /** Those that have come here from other ranks, and then this rank's own. */
  readonly arrived: Int32Array;
  readonly #width: number;
  /** How many have come from others. */
  readonly #foreign: number;
  /** The nodes of those that have gone to others. */
  readonly #awaiting: Int32Array;
  readonly #route: Route;

  constructor(comm: Communicator, given: Int32Array, width: number, ownerOfLeaf: Int32Array) {
    const own: number[] = [], others: number[] = [], ownerOf = (k: number): number => ownerOfLeaf[given[k * width + 1]];
    for (let k = 0; k * width < given.length && comm.size > 1; k++) (ownerOf(k) === comm.rank ? own : others).push(k);
    const sent = Int32Array.from(others), kept = comm.size > 1 ? selectRows(given, width, Int32Array.from(own)) : given;
    this.#route = new Route(comm, sent.map(ownerOf));
    const foreign = this.#route.send(selectRows(given, width, sent), width);
    this.arrived = new Int32Array(foreign.length + kept.length);
    this.arrived.set(foreign);
    this.arrived.set(kept, foreign.length);
    this.#width = width, this.#foreign = foreign.length / width, this.#awaiting = sent.map((k) => given[k * width]);
  }

  /** `fill` writes the values for the k-th order that has arrived to `out[at]` onwards. They end up in their nodes. */
  deliver({ data, stride, width }: Field, fill: (k: number, out: Float64Array, at: number) => void): void {
    const { arrived } = this, rows = new Float64Array(this.#foreign * width), awaiting = this.#awaiting;
    for (let k = 0; k < this.#foreign; k++) fill(k, rows, k * width);
    for (let k = this.#foreign, at = k * this.#width; at < arrived.length; k++, at += this.#width) {
      fill(k, data, arrived[at] * stride);
    }
    const returned = this.#route.answer(rows, width);
    for (let k = 0, from = 0; k < awaiting.length; k++) {
      for (let c = 0, to = awaiting[k] * stride; c < width; c++) data[to + c] = returned[from++];
    }
  }
}

function ownersOfLeaves({ space: { cellIds, ownedCells, whole }, nodes: { comm } }: Operators): Int32Array {
  if (comm.size === 1) return new Int32Array(0);
  const owners = new Int32Array(whole.cells), counts = shareRows(comm, Int32Array.of(ownedCells));
  const leaves = shareRows(comm, cellIds.subarray(0, ownedCells));
  for (let rank = 0, at = 0; rank < comm.size; rank++) {
    for (let k = 0; k < counts[rank]; k++) owners[leaves[at++]] = rank;
  }
  return owners;
}

/** The weights of an old cell's nodes in a new one. */
interface Weights {
  readonly polynomial: readonly number[];
  /** None of them negative. It is less accurate, but overshoots nothing. */
  readonly mixture: readonly number[];
}

function weightsFor(orders: Int32Array, element: Element, dimension: number, degree: number): Weights[] {
  const known = new Map<number, Weights>(), whole = degree * PARTS;
  return Array.from({ length: orders.length / 5 }, (_, k) => {
    const key = (orders[5 * k + 4] * 4 * PARTS + orders[5 * k + 3]) * 4 * PARTS + orders[5 * k + 2];
    if (known.has(key)) return known.get(key)!;
    const rest = [...orders.subarray(5 * k + 2, 5 * k + 2 + dimension)];
    const polynomial = element.values([rest.reduce((a, b) => a - b, whole), ...rest].map((parts) => parts / whole));
    const positive = polynomial.reduce((sum, weight) => sum + Math.max(0, weight), 0);
    return known.set(key, { polynomial, mixture: polynomial.map((weight) => Math.max(0, weight) / positive) }).get(
      key,
    )!;
  });
}

/** Sets the owned nodes of fields on a new mesh from those on the old one. Every rank must make it, and call its methods. */
export class Interpolation {
  readonly #space: Space;
  readonly #overlay: Overlay;
  readonly #kept: Delivery;
  readonly #fresh: Delivery;
  readonly #cellOfLeaf: Int32Array;
  readonly #keptNodes: Int32Array;
  readonly #weights: readonly Weights[];
  readonly #shares: Float64Array;

  constructor(from: Operators, to: Operators, overlay: Overlay) {
    const { space, nodes: { comm } } = from, { element, dimension, degree, cellNodes } = space;
    const owners = ownersOfLeaves(from), { kept, fresh } = ordersOf(to.space, overlay);
    this.#space = space;
    this.#overlay = overlay;
    this.#kept = new Delivery(comm, kept, 3, owners);
    this.#fresh = new Delivery(comm, fresh, 5, owners);
    const cells = this.#cellOfLeaf = positionsIn(space.cellIds, space.whole.cells), { arrived } = this.#kept;
    const nodes = this.#keptNodes = new Int32Array(arrived.length / 3);
    for (let k = 0; k < nodes.length; k++) {
      nodes[k] = cellNodes[cells[arrived[3 * k + 1]] * element.size + arrived[3 * k + 2]];
    }
    this.#weights = weightsFor(this.#fresh.arrived, element, dimension, degree);
    this.#shares = new Float64Array(this.#weights.length).fill(1);
  }

  /** Gives each new node a mixture of the old cell's. */
  mix(target: Field, source: Field): void {
    this.#copy(target, source);
    this.#fresh.deliver(target, (k, out, at) => this.#evaluate(source, k, this.#weights[k].mixture, out, at));
    target.exchange();
  }

  /** Goes from the mixture towards the polynomial as far as any `bounds` allow, and as those of earlier calls did. */
  apply(target: Field, source: Field, bounds?: PatchBounds): void {
    const { arrived } = this.#fresh, shares = this.#shares, { width } = source, change = new Float64Array(width);
    const isBounded = bounds !== undefined && this.#space.degree > 1;
    this.#copy(target, source);
    this.#fresh.deliver(target, (k, out, at) => {
      const { polynomial, mixture } = this.#weights[k], patch = this.#overlay.oldPatches[arrived[5 * k + 1]];
      this.#evaluate(source, k, polynomial, out, at);
      if (shares[k] === 1 && (!isBounded || bounds.holds(patch, out, at))) return;
      for (let c = 0; c < width; c++) change[c] = out[at + c];
      this.#evaluate(source, k, mixture, out, at);
      for (let c = 0; c < width; c++) change[c] -= out[at + c];
      if (isBounded) shares[k] = Math.min(shares[k], bounds.reach(patch, out, at, change));
      for (let c = 0; c < width; c++) out[at + c] += shares[k] * change[c];
    });
    target.exchange();
  }

  /** How many of the values that this rank supplies have been held back by bounds. */
  get held(): number {
    return this.#shares.reduce((count, share) => count + Number(share < 1), 0);
  }

  #copy(target: Field, { data, stride, width }: Field): void {
    const nodes = this.#keptNodes;
    this.#kept.deliver(target, (k, out, at) => {
      for (let c = 0, from = nodes[k] * stride; c < width; c++) out[at + c] = data[from + c];
    });
  }

  /** Differences from one node keep a uniform field exactly so. */
  #evaluate(
    { data, stride, width }: Field,
    order: number,
    weights: readonly number[],
    out: Float64Array,
    at: number,
  ): void {
    const { cellNodes } = this.#space,
      first = this.#cellOfLeaf[this.#fresh.arrived[5 * order + 1]] * weights.length,
      origin = cellNodes[first] * stride;
    for (let c = 0; c < width; c++) {
      let sum = 0;
      for (let a = 1; a < weights.length; a++) {
        sum += weights[a] * (data[cellNodes[first + a] * stride + c] - data[origin + c]);
      }
      out[at + c] = data[origin + c] + sum;
    }
  }
}
