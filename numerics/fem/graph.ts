/** A list of neighbours for each node: those of node i are `neighbours[start[i] ... start[i + 1])`. */
export interface Graph {
  /** Where each node's list begins. */
  readonly start: Int32Array;
  /** The lists, one after another. */
  readonly neighbours: Int32Array;
}

/** For each of `count` keys, the positions in `keys` that hold it, divided by `groupSize`. Larger keys are skipped. */
export function groupByKey(keys: Int32Array, count: number, groupSize = 1): Graph {
  const start = new Int32Array(count + 1);
  for (let i = 0; i < keys.length; i++) if (keys[i] < count) start[keys[i] + 1]++;
  for (let key = 0; key < count; key++) start[key + 1] += start[key];
  const next = start.slice(), neighbours = new Int32Array(start[count]);
  for (let i = 0; i < keys.length; i++) if (keys[i] < count) neighbours[next[keys[i]]++] = i / groupSize | 0;
  return { start, neighbours };
}

/** For each of the first `rows` of `nodes` nodes, the nodes that share a cell with it, itself included. */
export function cellGraph(cellNodes: Int32Array, size: number, rows: number, nodes: number): Graph {
  const { start: firstCell, neighbours: cells } = groupByKey(cellNodes, rows, size);
  const start = new Int32Array(rows + 1), lastSeenBy = new Int32Array(nodes).fill(-1);
  // Pages of this upper bound that stay unwritten cost no memory.
  const neighbours = new Int32Array(cells.length * size);
  let filled = 0;
  for (let row = 0; row < rows; row++) {
    for (let k = firstCell[row]; k < firstCell[row + 1]; k++) {
      for (let at = cells[k] * size, end = at + size; at < end; at++) {
        const node = cellNodes[at];
        if (lastSeenBy[node] !== row) neighbours[filled++] = node;
        lastSeenBy[node] = row;
      }
    }
    start[row + 1] = filled;
  }
  return { start, neighbours: neighbours.subarray(0, filled) };
}
