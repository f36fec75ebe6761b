import { compiled } from "../kernels/compiled.ts";
import { boundsOf } from "../mesh/simplex.ts";
import type { Graph } from "./graph.ts";

// Rows are sorted by length within this many nodes: few enough to stay in cache, enough for long runs of one length.
const SORTING_WINDOW = 1024;

const nodesAt = compiled(function nodesAt(x: Float64Array, d: number, axis: number, coordinate: number): Int32Array {
  const nodes = new Int32Array(x.length / d | 0);
  let count = 0;
  for (let node = 0; node < nodes.length; node++) if (x[node * d + axis] === coordinate) nodes[count++] = node;
  return nodes.subarray(0, count);
});

function crossesSeam(x: Float64Array, lengths: Float64Array, a: number, b: number): boolean {
  for (let axis = 0, d = lengths.length; axis < d; axis++) {
    if (Math.abs(x[a * d + axis] - x[b * d + axis]) > 0.9 * lengths[axis]) return true;
  }
  return false;
}

/** Breadth-first from some nodes. Not crossing periodic seams keeps the front short and straight. */
const sweepFrom = compiled(function sweepFrom(
  front: Int32Array,
  { start, neighbours }: Graph,
  x: Float64Array,
  lengths: Float64Array,
): Int32Array {
  const count = start.length - 1, order = new Int32Array(count), seen = new Uint8Array(count);
  for (let k = 0; k < front.length; k++) seen[order[k] = front[k]] = 1;
  for (let head = 0, filled = front.length, unseen = 0; head < count; head++) {
    if (head === filled) {
      while (seen[unseen]) unseen++;
      seen[order[filled++] = unseen] = 1;
    }
    for (let k = start[order[head]], end = start[order[head] + 1]; k < end; k++) {
      const node = neighbours[k];
      if (node < count && !seen[node] && !crossesSeam(x, lengths, order[head], node)) seen[order[filled++] = node] = 1;
    }
  }
  return order;
}, () => [crossesSeam]);

/** Sorts each window of rows by their lengths, and keeps the order of those with one length. */
const sortWindows = compiled(function sortWindows(order: Int32Array, start: Int32Array, window: number): Int32Array {
  let longest = 0;
  for (let row = 0; row < order.length; row++) longest = Math.max(longest, start[row + 1] - start[row]);
  const sorted = new Int32Array(order.length), next = new Int32Array(longest + 2);
  for (let first = 0; first < order.length; first += window) {
    const end = Math.min(first + window, order.length);
    for (let length = 0; length <= longest; length++) next[length] = length > 0 ? 0 : first;
    for (let i = first; i < end; i++) next[start[order[i] + 1] - start[order[i]] + 1]++;
    for (let length = 0; length < longest; length++) next[length + 1] += next[length];
    for (let i = first; i < end; i++) sorted[next[start[order[i] + 1] - start[order[i]]]++] = order[i];
  }
  return sorted;
});

/**
 * An order of the graph's rows in which neighbours are close in memory and rows of one length come in runs: a sweep from
 * the low end of an axis, by default that of the longest side.
 */
export function localityOrder(graph: Graph, d: number, coordinates: Float64Array, axis?: number): Int32Array {
  const x = coordinates.subarray(0, (graph.start.length - 1) * d);
  const bounds = boundsOf(d, x), lengths = bounds.map(([low, high]) => high - low);
  const along = axis ?? lengths.lastIndexOf(Math.max(...lengths)), across = (along + 1) % d;
  const front = nodesAt(x, d, along, bounds[along][0]).sort((a, b) => x[a * d + across] - x[b * d + across]);
  return sortWindows(sweepFrom(front, graph, x, Float64Array.from(lengths)), graph.start, SORTING_WINDOW);
}
