// The old solution at the new nodes, however the two meshes are split among the ranks.
import type { Element } from "../fem/element.ts";
import type { Operators } from "../fem/operators.ts";
import type { Space } from "../fem/space.ts";
import type { Field } from "../linalg/field.ts";
import { positionsIn } from "../linalg/tables.ts";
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
  const { dimension: d, degree, owned, cellCount, cellIds, cellNodes, cellPoints, points, element } = space;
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
  /** Those that have come here. */
  readonly arrived: Int32Array;
  readonly #route: Route;

  constructor(comm: Communicator, readonly given: Int32Array, readonly width: number, ownerOfLeaf: Int32Array) {
    const owners = new Int32Array(given.length / width);
    for (let k = 0; k < owners.length && comm.size > 1; k++) owners[k] = ownerOfLeaf[given[k * width + 1]];
    this.#route = new Route(comm, owners);
    this.arrived = this.#route.send(given, width);
  }

  /** Takes a row for each order that has come here, and puts those that return in their nodes. */
  deliver(rows: Float64Array, { data, stride, width }: Field): void {
    const returned = this.#route.answer(rows, width), { given } = this;
    for (let k = 0, from = 0; k < given.length; k += this.width) {
      for (let c = 0, to = given[k] * stride; c < width; c++) data[to + c] = returned[from++];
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
  }

  /**
   * Takes the polynomial, the mixture, or as much of the former as some bounds allow. Returns how many of the values
   * that this rank has supplied were held back by those.
   */
  apply(target: Field, source: Field, how: keyof Weights | PatchBounds): number {
    const { data, stride, width } = source, nodes = this.#keptNodes, copies = new Float64Array(nodes.length * width);
    for (let k = 0, to = 0; k < nodes.length; k++) {
      for (let c = 0, from = nodes[k] * stride; c < width; c++) copies[to++] = data[from + c];
    }
    this.#kept.deliver(copies, target);

    const { arrived } = this.#fresh,
      rows = new Float64Array(this.#weights.length * width),
      change = new Float64Array(width);
    const bounds = typeof how === "object" && this.#space.degree > 1 ? how : undefined;
    let held = 0;
    this.#weights.forEach(({ polynomial, mixture }, k) => {
      const leaf = arrived[5 * k + 1], at = k * width;
      this.#evaluate(source, leaf, bounds || how === "mixture" ? mixture : polynomial, rows, at);
      if (!bounds) return;
      this.#evaluate(source, leaf, polynomial, change, 0);
      for (let c = 0; c < width; c++) change[c] -= rows[at + c];
      const share = bounds.reach(rows, at, change, bounds.floors, this.#overlay.oldPatches[leaf] * bounds.count);
      for (let c = 0; c < width; c++) rows[at + c] += share * change[c];
      if (share < 1) held++;
    });
    this.#fresh.deliver(rows, target);
    target.exchange();
    return held;
  }

  /** Differences from one node keep a uniform field exactly so. */
  #evaluate(
    { data, stride, width }: Field,
    leaf: number,
    weights: readonly number[],
    out: Float64Array,
    at: number,
  ): void {
    const { cellNodes } = this.#space,
      first = this.#cellOfLeaf[leaf] * weights.length,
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
