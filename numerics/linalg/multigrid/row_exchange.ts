import type { Arrays } from "../../kernels/compiled.ts";
import { bytesOf } from "../../parallel/collectives.ts";
import type { Communicator } from "../../parallel/communicator.ts";
import type { Csr } from "../csr.ts";
import type { Layout, Numbering } from "./numbering.ts";
import { allocateCsr, transpose, withEntries } from "./sparse_algebra.ts";

/** `matrix`, whose rows are the owned ones of `rows`, followed by the rows of the ghosts. Adds ghosts to `columns`. */
export function withGhostRows(comm: Communicator, matrix: Csr, rows: Layout, columns: Numbering, arrays: Arrays): Csr {
  const outgoing = new Array<Uint8Array | undefined>(comm.size);
  for (const { rank, send } of rows.links) outgoing[rank] = packRows(matrix, send, columns);
  const incoming = comm.allToAll(outgoing).map((bytes) => new Float64Array(bytes.buffer));
  if (rows.total === rows.owned) return matrix;

  let end = matrix.rowStart[rows.owned];
  const numbers = incoming.reduce((sum, message) => sum + message.length, 0);
  const whole = allocateCsr(rows.total, end + (numbers - (rows.total - rows.owned)) / 2, arrays);
  whole.rowStart.set(matrix.rowStart);
  whole.columns.set(matrix.columns.subarray(0, end));
  whole.values.set(matrix.values.subarray(0, end));
  // Ghosts are in rank order, like the messages.
  let row = rows.owned;
  for (const message of incoming) {
    for (let at = 0; at < message.length;) {
      for (let left = message[at++]; left > 0; left--) {
        whole.columns[end] = columns.localOf(message[at++]);
        whole.values[end++] = message[at++];
      }
      whole.rowStart[++row] = end;
    }
  }
  return whole;
}

/** Each row as its length, then the address and value of each entry. */
function packRows({ rowStart, columns, values }: Csr, rows: Int32Array, numbering: Numbering): Uint8Array {
  const message: number[] = [];
  for (const row of rows) {
    message.push(rowStart[row + 1] - rowStart[row]);
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) message.push(numbering.addressOf(columns[k]), values[k]);
  }
  return bytesOf(new Float64Array(message));
}

/** The owned rows of the transpose of a distributed matrix. Adds ghosts to `rows`. */
export function transposeAcrossRanks(comm: Communicator, matrix: Csr, rows: Numbering, columns: Numbering): Csr {
  const local = transpose(matrix, columns.total);
  const outgoing = Array.from({ length: comm.size }, (): number[] => []);
  for (let ghost = columns.owned; ghost < columns.total; ghost++) {
    const address = columns.addressOf(ghost);
    const message = outgoing[columns.ownerOf(address)];
    for (let k = local.rowStart[ghost]; k < local.rowStart[ghost + 1]; k++) {
      message.push(address, rows.addressOf(local.columns[k]), local.values[k]);
    }
  }
  const incoming = comm.allToAll(outgoing.map((message) => bytesOf(new Float64Array(message))))
    .map((bytes) => new Float64Array(bytes.buffer));
  const arrived = incoming.reduce((sum, message) => sum + message.length / 3, 0);
  if (arrived === 0 && columns.total === columns.owned) return local;

  const added = new Float64Array(3 * arrived);
  let end = 0;
  for (const message of incoming) {
    for (let at = 0; at < message.length; at += 3) {
      added[end++] = columns.localOf(message[at]);
      added[end++] = rows.localOf(message[at + 1]);
      added[end++] = message[at + 2];
    }
  }
  return withEntries(local, columns.owned, added);
}
