import type { Communicator, Reduction } from "./communicator.ts";
import { combineNumbers, copyNumbers } from "./message_loops.ts";
import { type MpiLibrary, pinnedNumbers } from "./mpi_library.ts";

/** Up to this many numbers from all ranks together, one gather is quicker than sharing out the work. */
const GATHER_LIMIT = 2 ** 12;
/** Longer arrays are reduced in rounds, so the buffers stay small. */
const ROUND_LENGTH = 2 ** 16;

/**
 * A reduction in rank order. MPI's own promises neither an order nor what min and max do with NaN, so MPI only moves
 * the numbers, by collectives that take about log(size) steps for short messages.
 */
export function mpiReduce(mpi: MpiLibrary, size: number): Communicator["reduce"] {
  const sent = pinnedNumbers(ROUND_LENGTH + size), received = pinnedNumbers(ROUND_LENGTH + size);

  function combineBlocks(how: Reduction, length: number, target: Float64Array, to: number): void {
    copyNumbers(received, 0, target, to, length);
    for (let rank = 1; rank < size; rank++) combineNumbers(how, received, rank * length, target, to, length);
  }

  return (values, how) => {
    for (let first = 0; first < values.length; first += ROUND_LENGTH) {
      const count = Math.min(ROUND_LENGTH, values.length - first);
      copyNumbers(values, first, sent, 0, count);
      if (count === 1 || count * size <= GATHER_LIMIT) {
        mpi.allGather(sent, received, 8 * count);
        combineBlocks(how, count, values, first);
      } else {
        // Each rank reduces one slice; whatever pads the last slices is dropped again.
        const slice = Math.ceil(count / size);
        mpi.allToAll(sent, received, 8 * slice);
        combineBlocks(how, slice, sent, 0);
        mpi.allGather(sent, received, 8 * slice);
        copyNumbers(received, 0, values, first, count);
      }
    }
  };
}
