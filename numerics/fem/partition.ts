import { boundsOf } from "../mesh/simplex.ts";
import type { Communicator } from "../parallel/communicator.ts";
import { countBelow } from "../parallel/route.ts";
import { countUnder, selectValues } from "../parallel/select.ts";
import { selectRows } from "./tables.ts";

/** Nodes that some consecutive ranks are to share. */
interface Group {
  readonly firstRank: number;
  readonly ranks: number;
  /** Over all ranks. */
  readonly count: number;
  /** Those that this rank keeps, in ascending order. */
  readonly nodes: Int32Array;
}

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
    const axis = lengths.lastIndexOf(Math.max(...lengths)), values = new Float64Array(rows.length / d);
    for (let i = 0; i < values.length; i++) values[i] = rows[i * d + axis];
    return values;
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
  const ties = groups.map(({ nodes }, k) =>
    nodes.filter((_, i) => along[k][i] === cuts[k]).map((node) => firstNode + node)
  );
  const firstHigh = selectValues(comm, ties, lowCounts.map((count, k) => count - under[k]));
  return groups.flatMap(({ firstRank, ranks, count, nodes }, k) => {
    const halves = [0, 1].map(() => new Int32Array(nodes.length)), sizes = [0, 0], values = along[k];
    for (let i = 0; i < nodes.length; i++) {
      const side = values[i] < cuts[k] || values[i] === cuts[k] && firstNode + nodes[i] < firstHigh[k] ? 0 : 1;
      halves[side][sizes[side]++] = nodes[i];
    }
    const [low, high] = halves.map((half, side) => half.subarray(0, sizes[side])), lowRanks = ranks >> 1;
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
  let groups: Group[] = [{ firstRank: 0, ranks: comm.size, count, nodes: owners.map((_, node) => node) }];
  while ((groups = groups.filter(({ ranks }) => ranks > 1)).length > 0) {
    groups = halve(comm, groups, alongLongestSides(comm, groups, dimension, places), firstNode);
    for (const { firstRank, nodes } of groups) for (let i = 0; i < nodes.length; i++) owners[nodes[i]] = firstRank;
  }
  return owners;
}
