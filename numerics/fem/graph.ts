import { compiled } from "../kernels/compiled.ts";

/** A list of neighbours for each node: those of node i are `neighbours[start[i] ... start[i + 1])`. */
export interface Graph {
  /** Where each node's list begins. */
  readonly start: Int32Array;
  /** The lists, one after another. */
  readonly neighbours: Int32Array;
}

const group = compiled(function group(keys: Int32Array, count: number, groupSize: number): Graph {
  const next = new Int32Array(count + 2), members = new Int32Array(keys.length);
  for (let i = 0; i < keys.length; i++) if (keys[i] < count) next[keys[i] + 2]++;
  for (let key = 0; key < count; key++) next[key + 2] += next[key + 1];
  for (let i = 0; i < keys.length; i++) if (keys[i] < count) members[next[keys[i] + 1]++] = i / groupSize | 0;
  return { start: next.subarray(0, count + 1), neighbours: members.subarray(0, next[count]) };
});

/** For each of `count` keys, the positions in `keys` that hold it, divided by `groupSize`. Larger keys are skipped. */
export function groupByKey(keys: Int32Array, count: number, groupSize = 1): Graph {
  return group(keys, count, groupSize);
}

/** For each of the first `rows` of `nodes` nodes, the nodes that share a cell with it, itself included. */
export const cellGraph = compiled(
  function cellGraph(cellNodes: Int32Array, size: number, rows: number, nodes: number): Graph {
    // The cells of each row form a chain, in ascending order, through the places where they list it.
    const firstPlace = new Int32Array(nodes).fill(-1), nextPlace = new Int32Array(cellNodes.length);
    for (let at = cellNodes.length - 1; at >= 0; at--) {
      nextPlace[at] = firstPlace[cellNodes[at]];
      firstPlace[cellNodes[at]] = at;
    }
    const start = new Int32Array(rows + 1), lastSeenBy = new Int32Array(nodes).fill(-1);
    const neighbours = new Int32Array(cellNodes.length * (size - 1) + rows + 1);
    for (let row = 0, filled = 0; row < rows; row++) {
      for (let place = firstPlace[row]; place >= 0; place = nextPlace[place]) {
        for (let at = place - place % size, end = at + size; at < end; at++) {
          const node = cellNodes[at];
          neighbours[filled] = node;
          filled += Number(lastSeenBy[node] !== row);
          lastSeenBy[node] = row;
        }
      }
      start[row + 1] = filled;
    }
    return { start, neighbours: neighbours.subarray(0, start[rows]) };
  },
);
