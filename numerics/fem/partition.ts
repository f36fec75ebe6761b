import { compiled } from "../kernels/compiled.ts";
import { integersBetween, placeRows, selectRows, shifted } from "../linalg/tables.ts";
import { boundsOf } from "../mesh/simplex.ts";
import type { Communicator } from "../parallel/communicator.ts";
import { countBelow } from "../parallel/route.ts";
import { countUnder, selectValues } from "../parallel/select.ts";

/** Nodes that some consecutive ranks are to share. */
interface Group {
  readonly firstRank: number;
  readonly ranks: number;
  /** Over all ranks. */
  readonly count: number;
  /** Those that this rank keeps, in ascending order. */
  readonly nodes: Int32Array;
}

const columnOf = compiled(function columnOf(rows: Float64Array, width: number, column: number): Float64Array {
  const values = new Float64Array(rows.length / width | 0);
  for (let i = 0; i < values.length; i++) values[i] = rows[i * width + column];
  return values;
});

/** The nodes whose values are below a cut, and the others. Of those right on it, the nodes below `firstHigh` are low. */
const split = compiled(function split(nodes: Int32Array, values: Float64Array, cut: number, firstHigh: number) {
  const low = new Int32Array(nodes.length), high = new Int32Array(nodes.length);
  let lowCount = 0, highCount = 0;
  for (let i = 0; i < nodes.length; i++) {
    if (values[i] < cut || values[i] === cut && nodes[i] < firstHigh) low[lowCount++] = nodes[i];
    else high[highCount++] = nodes[i];
  }
  return { low: low.subarray(0, lowCount), high: high.subarray(0, highCount) };
});

const nodesOnCut = compiled(function nodesOnCut(nodes: Int32Array, values: Float64Array, cut: number): Int32Array {
  const found = new Int32Array(nodes.length);
  let count = 0;
  for (let i = 0; i < nodes.length; i++) if (values[i] === cut) found[count++] = nodes[i];
  return found.subarray(0, count);
});

/** For each group, its nodes' coordinates along its longest side. */
function alongLongestSides(
  comm: Communicator,
  groups: readonly Group[],
  d: number,
  places: Float64Array,
): Float64Array[] {
  const own = groups.map(({ nodes }) => selectRows(places, d, nodes));
  const ends = Float64Array.from(own.flatMap((rows) => boundsOf(d, rows).flatMap(([low, high]) => [-low, high])));
  comm.reduce(ends, "max");
  return own.map((rows, k) => {
    const lengths = Array.from({ length: d }, (_, axis) => ends[2 * (k * d + axis) + 1] + ends[2 * (k * d + axis)]);
    return columnOf(rows, d, lengths.lastIndexOf(Math.max(...lengths)));
  });
}

/** Cuts each group in two across its longest side. Of the nodes right on a cut, the lowest go to the low side. */
function halve(
  comm: Communicator,
  groups: readonly Group[],
  along: readonly Float64Array[],
  firstNode: number,
): Group[] {
  const lowCounts = groups.map(({ count, ranks }) => Math.round(count * (ranks >> 1) / ranks));
  const sorted = along.map((values) => values.toSorted()), cuts = selectValues(comm, sorted, lowCounts);
  const under = Float64Array.from(sorted, (values, k) => countUnder(values, cuts[k]));
  comm.reduce(under, "sum");
  const ties = groups.map(({ nodes }, k) => shifted(nodesOnCut(nodes, along[k], cuts[k]), firstNode));
  const firstHigh = selectValues(comm, ties, lowCounts.map((count, k) => count - under[k]));
  return groups.flatMap(({ firstRank, ranks, count, nodes }, k) => {
    const { low, high } = split(nodes, along[k], cuts[k], firstHigh[k] - firstNode), lowRanks = ranks >> 1;
    return [
      { firstRank, ranks: lowRanks, count: lowCounts[k], nodes: low },
      { firstRank: firstRank + lowRanks, ranks: ranks - lowRanks, count: count - lowCounts[k], nodes: high },
    ];
  });
}

/**
 * The rank that is to own each node: equal shares, by cutting the longest side again and again. Each rank gives the
 * `places` of a block of the nodes. Every rank must call it.
 */
export function assignOwners(comm: Communicator, dimension: number, places: Float64Array): Int32Array {
  const owners = new Int32Array(places.length / dimension), [firstNode, count] = countBelow(comm, owners.length);
  let groups: Group[] = [{ firstRank: 0, ranks: comm.size, count, nodes: integersBetween(0, owners.length) }];
  while ((groups = groups.filter(({ ranks }) => ranks > 1)).length > 0) {
    groups = halve(comm, groups, alongLongestSides(comm, groups, dimension, places), firstNode);
    for (const { firstRank, nodes } of groups) {
      placeRows(new Int32Array(nodes.length).fill(firstRank), 1, nodes, owners);
    }
  }
  return owners;
}
