import type { Field } from "../linalg/field.ts";
import { bytesOf, shareJson } from "../parallel/collectives.ts";
import { boundsOf } from "../mesh/simplex.ts";
import { describePlace, InputError } from "../support/errors.ts";
import { CellLocator } from "./cell_locator.ts";
import type { Operators } from "./operators.ts";

/** A new node may be this far outside the old cells, as a share of one: two meshes cut a curved wall differently. */
const REACH = 0.5;
/** For the same reason, the volumes may differ by this share. */
const VOLUME_CHANGE = 0.1;

/**
 * May change the `values` that the elements' polynomial gives at a new node. `mixture` is a mean of the old cell's
 * nodes with positive weights, which is less accurate but overshoots nothing.
 */
export type Amendment = (values: Float64Array, mixture: Float64Array) => void;

/** The new nodes of one rank that this rank's old cells hold: a cell and barycentric coordinates for each. */
interface Orders {
  readonly cells: Int32Array;
  readonly points: Float64Array;
}

/** Interpolates fields from one mesh to another, however each is split among the ranks. */
export class MeshTransfer {
  readonly #from: Operators;
  /** For each rank: what it wants from here, and the owned new nodes that it supplies. */
  readonly #orders: Orders[];
  readonly #supplied: number[][];

  /** Every rank must call it. */
  constructor(from: Operators, to: Operators) {
    const { comm } = from.nodes,
      { dimension: d, coordinates, owned } = to.space,
      locator = new CellLocator(from.space, REACH);
    const placeOf = (node: number): Float64Array => coordinates.subarray(node * d, (node + 1) * d);
    const trade = (parts: Float64Array[]): Float64Array[] =>
      comm.allToAll(parts.map(bytesOf)).map(({ buffer }) => new Float64Array(buffer));

    // Each node asks the ranks whose cells may hold it, and takes the one in which it lies deepest.
    const asked = shareJson(comm, boundsOf(d, from.space.points)).map((box) => nodesNear(box, coordinates, owned));
    const questions = trade(asked.map((nodes) => Float64Array.from(nodes.flatMap((node) => [...placeOf(node)]))));
    const search = (places: Float64Array, k: number): number => locator.search(places.subarray(k * d, (k + 1) * d));
    const answers = trade(
      questions.map((places) => new Float64Array(places.length / d).map((_, k) => search(places, k))),
    );
    const depths = new Float64Array(owned).fill(-Infinity), suppliers = new Int32Array(owned);
    asked.forEach((nodes, rank) =>
      nodes.forEach((node, k) => {
        if (answers[rank][k] > depths[node]) [depths[node], suppliers[node]] = [answers[rank][k], rank];
      })
    );
    const stray = depths.findIndex((depth) => depth < -REACH);
    const place = shareJson(comm, stray < 0 ? "" : describePlace(placeOf(stray))).find(Boolean);
    if (place) throw new InputError(`The new mesh has a node at ${place}, outside the old one. Keep the domain.`);

    const ratio = to.space.whole.volume / from.space.whole.volume;
    if (Math.abs(ratio - 1) > VOLUME_CHANGE) {
      throw new InputError(`The new mesh has ${ratio.toPrecision(3)} times the size of the old one. Keep the domain.`);
    }

    this.#from = from;
    this.#supplied = asked.map((nodes, rank) => nodes.filter((node) => suppliers[node] === rank));
    const wanted = trade(this.#supplied.map((nodes) => Float64Array.from(nodes.flatMap((node) => [...placeOf(node)]))));
    this.#orders = wanted.map((places) => {
      const points = new Float64Array(places.length / d * (d + 1));
      const cells = new Int32Array(places.length / d).map((_, k) => {
        search(places, k);
        points.set(withinCell(locator.barycentric), k * (d + 1));
        return locator.cell;
      });
      return { cells, points };
    });
  }

  /** Sets `target`, on the new mesh, from `source`, whose ghosts must be current. Every rank must call it. */
  interpolate(target: Field, source: Field, amend: Amendment): void {
    const { width } = source, parts = this.#orders.map((orders) => bytesOf(this.#evaluate(source, orders, amend)));
    this.#from.nodes.comm.allToAll(parts).forEach(({ buffer }, rank) => {
      const rows = new Float64Array(buffer);
      this.#supplied[rank].forEach((node, k) =>
        target.data.set(rows.subarray(k * width, (k + 1) * width), node * target.stride)
      );
    });
    target.exchange();
  }

  #evaluate({ data, stride, width }: Field, { cells, points }: Orders, amend: Amendment): Float64Array {
    const { cellNodes, element, dimension: d } = this.#from.space;
    const rows = new Float64Array(cells.length * width), mixture = new Float64Array(width);
    cells.forEach((cell, k) => {
      const basis = element.values([...points.subarray(k * (d + 1), (k + 1) * (d + 1))]);
      const positive = basis.reduce((sum, value) => sum + Math.max(0, value), 0),
        values = rows.subarray(k * width, (k + 1) * width);
      mixture.fill(0);
      basis.forEach((value, a) => {
        for (let c = 0, at = cellNodes[cell * element.size + a] * stride; c < width; c++) {
          values[c] += value * data[at + c];
          mixture[c] += Math.max(0, value) / positive * data[at + c];
        }
      });
      amend(values, mixture);
    });
    return rows;
  }
}

/** Those of the first `count` nodes that are in a box, or near enough for one of its cells to reach them. */
function nodesNear(box: readonly (readonly number[])[], coordinates: Float64Array, count: number): number[] {
  const isNear = (node: number): boolean =>
    box.every(([low, high], axis) =>
      Math.abs(coordinates[node * box.length + axis] - (low + high) / 2) <= (0.5 + REACH) * (high - low)
    );
  return [...Array(count).keys()].filter(isNear);
}

/** Barycentric coordinates, drawn into their cell if they are outside it. */
function withinCell(point: readonly number[]): number[] {
  const sum = point.reduce((total, part) => total + Math.max(0, part), 0);
  return point.map((part) => Math.max(0, part) / sum);
}
