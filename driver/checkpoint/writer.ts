import { bytesOf, shareJson } from "../../numerics/parallel/collectives.ts";
import type { Communicator } from "../../numerics/parallel/communicator.ts";
import { messageOf } from "../../numerics/support/errors.ts";
import { dirname } from "../../numerics/support/paths.ts";
import { removeFile } from "../../plugins/output/files.ts";
import { PARTIAL_SUFFIX } from "../../plugins/output/replace_file.ts";
import { crc32, joinChecksums } from "./checksum.ts";
import { type Contents, headOf } from "./format.ts";
import type { Segment } from "./stored_mesh.ts";

/** Makes a rename outlast a loss of power. Windows and some network file systems cannot. */
function syncFolder(path: string): void {
  try {
    using folder = Deno.openSync(path);
    folder.syncSync();
  } catch {
    // The checkpoint is whole either way.
  }
}

/** Machines that share a file over NFS see one another's writes to a page only if they take turns under a lock. */
function whileLocked(file: Deno.FsFile, work: () => void): void {
  try {
    file.lockSync(true);
  } catch {
    return work(); // A parallel file system may have no locks, and needs none.
  }
  try {
    work();
  } finally {
    file.unlockSync();
  }
}

/** One rank's writes to a file. The first problem is kept until the end, as the others need this rank to go on. */
class Writes {
  problem?: string;
  readonly sums: [at: number, length: number, checksum: number][] = [];
  #file?: Deno.FsFile;

  constructor(readonly path: string, readonly comm: Communicator) {}

  attempt(action: () => void): void {
    try {
      if (!this.problem) action();
    } catch (error) {
      this.problem = messageOf(error);
    }
  }

  write(at: number, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.sums.push([at, bytes.length, crc32(bytes)]);
    this.attempt(() => {
      const isFirst = this.comm.rank === 0;
      const file = this.#file ??= Deno.openSync(this.path, { write: true, create: isFirst, truncate: isFirst });
      const put = (): void => {
        file.seekSync(at, Deno.SeekMode.Start);
        for (let done = 0; done < bytes.length;) done += file.writeSync(bytes.subarray(done));
      };
      if (this.comm.kind === "mpi") whileLocked(file, put);
      else put();
    });
  }

  /** Returns whether there was a file. */
  close(): boolean {
    this.attempt(() => this.#file?.syncSync());
    this.#file?.close();
    return this.#file !== undefined;
  }
}

/**
 * Writes beside the last checkpoint and replaces it in one step, so that there is always a whole one. Each rank writes its
 * own `segments`, which together must fill the file behind rank 0's `header`. Returns why it could not, if so. Every rank
 * must call it.
 */
export function writeCheckpoint(
  comm: Communicator,
  path: string,
  header: Contents,
  segments: Iterable<Segment>,
): string | undefined {
  const writes = new Writes(path + PARTIAL_SUFFIX, comm), head = comm.rank === 0 ? headOf(header) : new Uint8Array(0);
  writes.write(0, head);
  const [first] = shareJson(comm, { start: head.length, problem: writes.problem });
  writes.problem = first.problem;
  for (const { at, values } of segments) writes.write(first.start + at, bytesOf(values));
  if (comm.rank > 0) writes.close();
  const parts = shareJson(comm, { sums: writes.sums, problem: writes.problem });
  if (comm.rank === 0) {
    const sums = parts.flatMap(({ sums }) => sums).sort(([a], [b]) => a - b), [at, length] = sums.at(-1)!;
    writes.problem = parts.find(({ problem }) => problem)?.problem;
    writes.write(
      at + length,
      bytesOf(Uint32Array.of(sums.reduce((sum, [, length, next]) => joinChecksums(sum, next, length), 0))),
    );
    const wasOpened = writes.close();
    writes.attempt(() => Deno.renameSync(writes.path, path));
    if (!writes.problem) syncFolder(dirname(path));
    if (wasOpened) removeFile(writes.path);
  }
  return shareJson(comm, writes.problem)[0] ?? undefined;
}
