import { boundsOf } from "../mesh/simplex.ts";
import type { Graph } from "./graph.ts";

// Rows are sorted by length within this many nodes: few enough to stay in cache, enough for long runs of one length.
const SORTING_WINDOW = 1024;

/** Breadth-first from the low end of the longest side. Not crossing periodic seams keeps the front short and straight. */
function sweepOrder({ start, neighbours }: Graph, d: number, x: Float64Array): Int32Array {
  const count = start.length - 1, order = new Int32Array(count), seen = new Uint8Array(count);
  const bounds = boundsOf(d, x.subarray(0, count * d)), lengths = bounds.map(([low, high]) => high - low);
  const along = lengths.lastIndexOf(Math.max(...lengths)), across = (along + 1) % d;
  const crossesSeam = (a: number, b: number): boolean => {
    for (let axis = 0; axis < d; axis++) {
      if (Math.abs(x[a * d + axis] - x[b * d + axis]) > 0.9 * lengths[axis]) return true;
    }
    return false;
  };
  let filled = 0;
  for (let node = 0; node < count; node++) {
    if (x[node * d + along] === bounds[along][0]) seen[order[filled++] = node] = 1;
  }
  order.subarray(0, filled).sort((a, b) => x[a * d + across] - x[b * d + across]);
  for (let head = 0, unseen = 0; head < count; head++) {
    if (head === filled) seen[order[filled++] = unseen = seen.indexOf(0, unseen)] = 1;
    for (let k = start[order[head]], end = start[order[head] + 1]; k < end; k++) {
      const node = neighbours[k];
      if (node < count && !seen[node] && !crossesSeam(order[head], node)) seen[order[filled++] = node] = 1;
    }
  }
  return order;
}

/** An order of the graph's rows in which neighbours are close in memory and rows of one length come in runs. */
export function localityOrder(graph: Graph, dimension: number, coordinates: Float64Array): Int32Array {
  const { start } = graph, order = sweepOrder(graph, dimension, coordinates), count = order.length;
  const keys = new Int32Array(SORTING_WINDOW);
  for (let first = 0; first < count; first += SORTING_WINDOW) {
    const window = order.slice(first, first + SORTING_WINDOW);
    for (let i = 0; i < window.length; i++) keys[i] = (start[window[i] + 1] - start[window[i]]) * SORTING_WINDOW + i;
    keys.subarray(0, window.length).sort();
    for (let i = 0; i < window.length; i++) order[first + i] = window[keys[i] % SORTING_WINDOW];
  }
  return order;
}
