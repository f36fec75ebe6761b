import { compiled, workArrays } from "../../kernels/compiled.ts";
import type { Communicator, HaloExchange } from "../../parallel/communicator.ts";
import type { Csr } from "../csr.ts";
import { Numbering } from "./numbering.ts";
import { chooseRoots, coupledRows, type Couplings } from "./roots.ts";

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
  using work = workArrays();
  const labels = work.floats(priorities.length).fill(NO_AGGREGATE);
  const growOneRing = (graph: Couplings): void => {
    exchange(labels, 1);
    joinNeighbours(graph, priorities, labels);
  };

  const firstRoots = chooseRoots(comm, strong, coupledRows(strong), priorities, exchange);
  // Aggregates cannot be numbered until all roots are known, so this first growth only finds what is left free.
  labelRoots(firstRoots, firstRoots, 0, labels);
  growOneRing(strong);
  exchange(labels, 1);
  // Random roots leave wide gaps. Sharing those out would make long aggregates, which slow the cycle down.
  const gaps = { rowStart: work.integers(strong.rowStart.length), columns: work.integers(strong.columns.length) };
  const secondRoots = chooseRoots(comm, gaps, findGaps(strong, labels, gaps), priorities, exchange);

  const roots = new Int32Array(firstRoots.length + secondRoots.length);
  roots.set(firstRoots);
  roots.set(secondRoots, firstRoots.length);
  roots.sort();
  const coarse = new Numbering(comm, roots.length);
  labels.fill(NO_AGGREGATE);
  labelRoots(firstRoots, roots, coarse.first, labels);
  growOneRing(strong);
  labelRoots(secondRoots, roots, coarse.first, labels);
  growOneRing(gaps);
  growOneRing(strong);
  exchange(labels, 1);
  return { roots, coarse, aggregates: localNumbers(labels, coarse) };
}

/** Labels some of the ascending `roots` with their coarse addresses. */
const labelRoots = compiled(
  function labelRoots(some: Int32Array, roots: Int32Array, firstAddress: number, labels: Float64Array): void {
    for (let i = 0, next = 0; next < some.length; i++) {
      if (roots[i] === some[next]) labels[some[next++]] = firstAddress + i;
    }
  },
);

/** Fills in the couplings between free unknowns, and lists those whose neighbours are at least half free. */
const findGaps = compiled(
  function findGaps(
    { rowStart, columns }: Csr,
    labels: Float64Array,
    { rowStart: gapStart, columns: gapColumns }: Couplings,
  ): Int32Array {
    const candidates = new Int32Array(rowStart.length - 1);
    let count = 0;
    for (let row = 0, end = 0; row < candidates.length; row++) {
      if (labels[row] === NO_AGGREGATE) {
        for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
          if (labels[columns[k]] === NO_AGGREGATE) gapColumns[end++] = columns[k];
        }
        const free = end - gapStart[row];
        if (free > 0 && 2 * free >= rowStart[row + 1] - rowStart[row]) candidates[count++] = row;
      }
      gapStart[row + 1] = end;
    }
    return candidates.subarray(0, count);
  },
  () => [NO_AGGREGATE],
);

/** A free unknown joins the aggregate with most of its neighbours. Weights are not compared, as they often tie. */
const joinNeighbours = compiled(function joinNeighbours(
  { rowStart, columns }: Couplings,
  priorities: Float64Array,
  labels: Float64Array,
): void {
  // Reading a copy keeps the order of the rows from mattering.
  const before = new Int32Array(labels.length);
  for (let i = 0; i < labels.length; i++) before[i] = labels[i];
  for (let row = 0; row < rowStart.length - 1; row++) {
    if (before[row] !== NO_AGGREGATE) continue;
    const start = rowStart[row], end = rowStart[row + 1];
    let bestScore = 0;
    for (let k = start; k < end; k++) {
      const aggregate = before[columns[k]];
      if (aggregate === NO_AGGREGATE) continue;
      let members = 0;
      for (let m = start; m < end; m++) members += Number(before[columns[m]] === aggregate);
      const score = members * 2 ** 32 + priorities[columns[k]];
      if (score < bestScore) continue;
      bestScore = score;
      labels[row] = aggregate;
    }
  }
}, () => [NO_AGGREGATE]);

/** The labels less the first of the owned addresses, and the places where that is no owned number. */
const ownNumbers = compiled(function ownNumbers(labels: Float64Array, { first, owned }: Numbering) {
  const numbers = new Int32Array(labels.length), foreign = new Int32Array(labels.length);
  let count = 0;
  for (let i = 0; i < labels.length; i++) {
    numbers[i] = labels[i] - first;
    if (numbers[i] < 0 || numbers[i] >= owned) foreign[count++] = i;
  }
  return { numbers, foreign: foreign.subarray(0, count) };
});

function localNumbers(labels: Float64Array, coarse: Numbering): Int32Array {
  const { numbers, foreign } = ownNumbers(labels, coarse);
  for (const i of foreign) numbers[i] = labels[i] === NO_AGGREGATE ? NO_AGGREGATE : coarse.localOf(labels[i] | 0);
  return numbers;
}
