import { workArrays } from "../../kernels/compiled.ts";
import { RunError } from "../../support/errors.ts";
import { reduceNumber } from "../../parallel/collectives.ts";
import type { Communicator } from "../../parallel/communicator.ts";
import type { Csr } from "../csr.ts";
import { aggregate } from "./aggregates.ts";
import { type CoarsestSolver, coarsestSolver } from "./coarsest.ts";
import { balanceDiagonal, firstUnsuitableRow, invertDiagonal } from "./diagonal.ts";
import { estimateLargestEigenvalue } from "./largest_eigenvalue.ts";
import { type Layout, Numbering } from "./numbering.ts";
import { prioritiesOf } from "./priorities.ts";
import { smoothedProlongation } from "./prolongation.ts";
import { transposeAcrossRanks, withGhostRows } from "./row_exchange.ts";
import { copyCsr, multiply, withoutZeros } from "./sparse_algebra.ts";
import { strongCouplings } from "./strength.ts";

export type { Layout };

/** One rank's part of a symmetric positive semi-definite matrix whose rows sum to zero. */
export interface DistributedLaplacian extends Layout {
  /** The owned rows, with local column numbers. */
  readonly matrix: Csr;
  /** A distinct number for each unknown that does not depend on the partition. Only the owned ones are read. */
  readonly globalIds: Int32Array;
}

/** A level that is smoothed. Its ghosts are exactly the foreign columns of the matrices that act on its vectors. */
export interface Level extends Layout {
  /** The owned rows of the operator. */
  readonly matrix: Csr;
  /** One over the diagonal of each owned row, or zero where the row is zero. */
  readonly inverseDiagonal: Float64Array;
  /** An estimate for D^-1 A, within a few percent. */
  readonly largestEigenvalue: number;
  /** The next level's owned rows, with this level's columns: the transpose of the prolongation. */
  readonly restriction: Csr;
  /** This level's owned rows, with the next level's columns. */
  readonly prolongation: Csr;
}

/**
 * The operators of a V-cycle. The finest level keeps the input's owned entries in their order, but has its own ghosts,
 * usually more and numbered differently: copy only owned entries in and out, and use the level's `total` and `links`.
 */
export interface Hierarchy {
  /** From fine to coarse, without the coarsest. Empty if the input is small enough to be the coarsest. */
  readonly levels: readonly Level[];
  /** The layout of the level below the last of `levels`. */
  readonly coarsest: Layout;
  /** Applies the pseudo-inverse of the coarsest operator. */
  readonly solveCoarsest: CoarsestSolver;
}

/** A level that still lacks its transfer operators. */
interface Stage {
  readonly matrix: Csr;
  readonly globalIds: Int32Array;
  readonly numbering: Numbering;
  /** Every matrix so far whose columns are this level's unknowns. */
  readonly users: readonly Csr[];
}

const COARSEST_SIZE = 60;

/** Sets up smoothed-aggregation multigrid. The result depends on the partition only by round-off. Collective. */
export function buildHierarchy(comm: Communicator, input: DistributedLaplacian): Hierarchy {
  const levels: Level[] = [];
  let stage = finestStage(comm, input);
  while (stage.numbering.globalCount > COARSEST_SIZE) {
    const { level, next } = coarsen(comm, stage);
    // Aggregates have two members or more, unless couplings run one way.
    if (next.numbering.globalCount === stage.numbering.globalCount) {
      throw new RunError("The Poisson matrix cannot be coarsened: it is not symmetric.");
    }
    levels.push(level);
    stage = next;
  }
  const coarsest = stage.numbering.settle(stage.users);
  return { levels, coarsest, solveCoarsest: coarsestSolver(comm, stage.matrix, stage.numbering) };
}

function finestStage(comm: Communicator, input: DistributedLaplacian): Stage {
  const matrix = withoutZeros(input.matrix, input.owned);
  const row = firstUnsuitableRow(matrix);
  const culprit = reduceNumber(comm, row < 0 ? Infinity : input.globalIds[row], "min");
  if (culprit < Infinity) {
    throw new RunError(
      `Row ${culprit} of the Poisson matrix must be finite, have a positive diagonal and sum to zero.`,
    );
  }
  const numbering = new Numbering(comm, input.owned);
  numbering.adoptGhosts(input);
  return { matrix, globalIds: input.globalIds.subarray(0, input.owned), numbering, users: [matrix] };
}

/** What a level's own couplings decide: its smoother and its aggregates. */
interface Analysis extends Pick<Level, "inverseDiagonal" | "largestEigenvalue" | "prolongation"> {
  readonly roots: Int32Array;
  readonly coarse: Numbering;
}

function analyse(comm: Communicator, stage: Stage, { total, links }: Layout): Analysis {
  using work = workArrays();
  const matrix = copyCsr(stage.matrix, work), exchange = comm.halo(links);
  const priorities = work.floats(prioritiesOf(stage.globalIds, total));
  exchange(priorities, 1);
  const inverseDiagonal = invertDiagonal(matrix);
  const largestEigenvalue = estimateLargestEigenvalue(comm, matrix, work.floats(inverseDiagonal), priorities, exchange);
  const strong = strongCouplings(matrix, total, exchange, work);
  const { roots, coarse, aggregates } = aggregate(comm, strong, priorities, exchange);
  return {
    inverseDiagonal,
    largestEigenvalue,
    roots,
    coarse,
    prolongation: smoothedProlongation(strong, aggregates, coarse.total),
  };
}

function coarsen(comm: Communicator, stage: Stage): { level: Level; next: Stage } {
  const { matrix, globalIds, numbering: fine, users } = stage;
  const { inverseDiagonal, largestEigenvalue, roots, coarse, prolongation } = analyse(comm, stage, fine.settle(users));
  const restriction = transposeAcrossRanks(comm, prolongation, fine, coarse);

  // The restriction reaches up to three couplings from a root, so the ghost layer widens here.
  const wide = fine.settle([...users, restriction]);
  using work = workArrays();
  const times = (left: Csr, right: Csr): Csr => {
    const whole = withGhostRows(comm, right, wide, coarse, work);
    return multiply(left, whole, coarse.total, work);
  };
  const coarseMatrix = copyCsr(times(restriction, times(matrix, prolongation)));
  balanceDiagonal(coarseMatrix);
  return {
    level: { ...wide, matrix, inverseDiagonal, largestEigenvalue, restriction, prolongation },
    next: {
      matrix: coarseMatrix,
      globalIds: roots.map((root) => globalIds[root]),
      numbering: coarse,
      users: [coarseMatrix, prolongation],
    },
  };
}
