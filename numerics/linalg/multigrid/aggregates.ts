import type { Communicator, HaloExchange } from "../../parallel/communicator.ts";
import type { Csr } from "../csr.ts";
import { Numbering } from "./numbering.ts";
import { chooseRoots, coupledRows } from "./roots.ts";
import { allocateCsr } from "./sparse_algebra.ts";

/** The aggregate of an unknown that is coupled to nothing. */
export const NO_AGGREGATE = -1;

/** The groups of fine unknowns that become coarse unknowns. */
export interface Aggregation {
  /** The fine unknown at the centre of each owned aggregate, in ascending order. */
  readonly roots: Int32Array;
  /** The numbering of the aggregates. */
  readonly coarse: Numbering;
  /** The local coarse number of each owned and ghost fine unknown. */
  readonly aggregates: Int32Array;
}

/** Groups strongly coupled unknowns, in a way that depends on the priorities and not on the partition. Collective. */
export function aggregate(
  comm: Communicator,
  strong: Csr,
  priorities: Float64Array,
  exchange: HaloExchange,
): Aggregation {
  const labels = new Float64Array(priorities.length).fill(NO_AGGREGATE);
  const growOneRing = (graph: Csr): void => {
    exchange(labels, 1);
    // Reading a copy keeps the order of the rows from mattering.
    joinNeighbours(graph, priorities, labels.slice(), labels);
  };

  const firstRoots = chooseRoots(comm, strong, coupledRows(strong), priorities, exchange);
  // Aggregates cannot be numbered until all roots are known, so this first growth only finds what is left free.
  for (let i = 0; i < firstRoots.length; i++) labels[firstRoots[i]] = 0;
  growOneRing(strong);
  exchange(labels, 1);
  // Random roots leave wide gaps. Sharing those out would make long aggregates, which slow the cycle down.
  const gaps = allocateCsr(strong.rowStart.length - 1, strong.columns.length);
  const secondRoots = chooseRoots(comm, gaps, findGaps(strong, labels, gaps), priorities, exchange);

  const roots = new Int32Array(firstRoots.length + secondRoots.length);
  roots.set(firstRoots);
  roots.set(secondRoots, firstRoots.length);
  roots.sort();
  const coarse = new Numbering(comm, roots.length);
  labels.fill(NO_AGGREGATE);
  labelRoots(firstRoots, roots, coarse, labels);
  growOneRing(strong);
  labelRoots(secondRoots, roots, coarse, labels);
  growOneRing(gaps);
  growOneRing(strong);
  exchange(labels, 1);
  return { roots, coarse, aggregates: localNumbers(new Int32Array(labels), coarse) };
}

/** Labels some of the ascending `roots` with their coarse addresses. */
function labelRoots(some: Int32Array, roots: Int32Array, coarse: Numbering, labels: Float64Array): void {
  for (let i = 0, next = 0; next < some.length; i++) {
    if (roots[i] === some[next]) labels[some[next++]] = coarse.addressOf(i);
  }
}

/** Fills `gaps` with the couplings between free unknowns, and lists those whose neighbours are at least half free. */
function findGaps({ rowStart, columns }: Csr, labels: Float64Array, gaps: Csr): Int32Array {
  const candidates = new Int32Array(rowStart.length - 1);
  let count = 0;
  for (let row = 0, end = 0; row < candidates.length; row++) {
    if (labels[row] === NO_AGGREGATE) {
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        if (labels[columns[k]] === NO_AGGREGATE) gaps.columns[end++] = columns[k];
      }
      const free = end - gaps.rowStart[row];
      if (free > 0 && 2 * free >= rowStart[row + 1] - rowStart[row]) candidates[count++] = row;
    }
    gaps.rowStart[row + 1] = end;
  }
  return candidates.subarray(0, count);
}

/** A free unknown joins the aggregate with most of its neighbours. Weights are not compared, as they often tie. */
function joinNeighbours(
  { rowStart, columns }: Csr,
  priorities: Float64Array,
  before: Float64Array,
  after: Float64Array,
): void {
  for (let row = 0; row < rowStart.length - 1; row++) {
    if (before[row] !== NO_AGGREGATE) continue;
    const start = rowStart[row], end = rowStart[row + 1];
    let bestScore = 0;
    for (let k = start; k < end; k++) {
      const aggregate = before[columns[k]];
      if (aggregate === NO_AGGREGATE) continue;
      let score = priorities[columns[k]];
      for (let m = start; m < end; m++) if (before[columns[m]] === aggregate) score += 2 ** 32;
      if (score < bestScore) continue;
      bestScore = score;
      after[row] = aggregate;
    }
  }
}

function localNumbers(addresses: Int32Array, coarse: Numbering): Int32Array {
  for (let i = 0; i < addresses.length; i++) {
    if (addresses[i] !== NO_AGGREGATE) addresses[i] = coarse.localOf(addresses[i]);
  }
  return addresses;
}
