// The magic text, the version and the header's length as little-endian 32-bit integers, the header as JSON,
// each field as little-endian doubles in the mesh's own node order, from version 2 on the mesh, and a CRC-32 of all that.
import type { MeshSlice } from "../../numerics/mesh/slice.ts";
import type { Communicator } from "../../numerics/parallel/communicator.ts";
import { InputError, messageOf } from "../../numerics/support/errors.ts";
import { type Rule, rules } from "../../numerics/support/options.ts";
import { crc32 } from "./checksum.ts";
import { bytesOfMesh, MESH_LAYOUT_RULE, type MeshLayout, sliceFrom } from "./stored_mesh.ts";

const FORMAT_VERSION = 2;
const MAGIC = "ALFVENCK";
const PREAMBLE_BYTES = 16;
const BLOCK_BYTES = 1 << 22;

/** What the format itself needs of a header. */
export interface Contents {
  readonly nodes: number;
  readonly fields: readonly { readonly name: string; readonly width: number }[];
  /** Version 1 has none. */
  readonly storedMesh?: MeshLayout;
}

/** All that comes before the fields. */
export function headOf(header: Contents): Uint8Array {
  const json = new TextEncoder().encode(JSON.stringify(header)), head = new Uint8Array(PREAMBLE_BYTES + json.length);
  new TextEncoder().encodeInto(MAGIC, head);
  new Uint32Array(head.buffer, MAGIC.length, 2).set([FORMAT_VERSION, json.length]);
  head.set(json, PREAMBLE_BYTES);
  return head;
}

function damaged(path: string, how: string): InputError {
  return new InputError(
    `The checkpoint ${path} is damaged: ${how}. Restore a copy of it, or run again from the start.`,
  );
}

function readExactly(file: Deno.FsFile, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let done = 0; done < length;) {
    const count = file.readSync(bytes.subarray(done));
    if (count === null) return bytes.subarray(0, done);
    done += count;
  }
  return bytes;
}

function openCheckpoint(path: string): { file: Deno.FsFile; version: number; headerBytes: number } {
  let file: Deno.FsFile | undefined, preamble: Uint8Array;
  try {
    preamble = readExactly(file = Deno.openSync(path), PREAMBLE_BYTES);
  } catch (error) {
    file?.close();
    const why = error instanceof Deno.errors.NotFound ? "there is no such file" : messageOf(error);
    throw new InputError(
      `Cannot open the checkpoint ${path}: ${why}. Give the folder of a run that has stopped or written a checkpoint.`,
    );
  }
  const isOurs = preamble.length === PREAMBLE_BYTES && new TextDecoder().decode(preamble).startsWith(MAGIC);
  const [version, headerBytes] = isOurs ? new Uint32Array(preamble.buffer, MAGIC.length) : [];
  if (version >= 1 && version <= FORMAT_VERSION) return { file, version, headerBytes };
  file.close();
  if (!isOurs) throw damaged(path, "it does not start as a checkpoint does");
  throw new InputError(
    `The checkpoint ${path} has format version ${version}, and this release reads versions 1 to ${FORMAT_VERSION}. ` +
      "It is damaged, or it needs a newer Alfven.",
  );
}

function checkSum(path: string, file: Deno.FsFile, payload: number): void {
  let checksum = 0;
  file.seekSync(0, Deno.SeekMode.Start);
  for (let done = 0; done < payload; done += BLOCK_BYTES) {
    checksum = crc32(readExactly(file, Math.min(BLOCK_BYTES, payload - done)), checksum);
  }
  if (new Uint32Array(readExactly(file, 4).buffer)[0] !== checksum) {
    throw damaged(path, "its checksum does not match, so it was changed or cut short");
  }
}

function bytesOfFields({ fields, nodes }: Contents): number {
  return fields.reduce((sum, { width }) => sum + 8 * width * nodes, 0);
}

/** The header, which must have the `entries`. It checks the whole file, unless that is `known` to have been done. */
export function readHeader<Header extends Contents>(
  path: string,
  entries: Readonly<Record<string, Rule>>,
  known = false,
): Header {
  const { file: opened, version, headerBytes } = openCheckpoint(path);
  using file = opened;
  const payload = file.statSync().size - 4;
  if (PREAMBLE_BYTES + headerBytes > payload) throw damaged(path, "it is cut short");
  if (!known) checkSum(path, file, payload);
  file.seekSync(PREAMBLE_BYTES, Deno.SeekMode.Start);
  let header: Header & Record<string, unknown>;
  try {
    header = JSON.parse(new TextDecoder().decode(readExactly(file, headerBytes)));
  } catch {
    throw damaged(path, "its header cannot be read");
  }
  const needed: typeof entries = { ...entries, storedMesh: version > 1 ? MESH_LAYOUT_RULE : rules.oneOf(undefined) };
  const wrong = Object.keys(needed).find((name) => !needed[name].accepts(header?.[name]));
  if (wrong) throw damaged(path, `its header has no valid "${wrong}"`);
  const meshBytes = header.storedMesh ? bytesOfMesh(header.storedMesh) : 0;
  if (PREAMBLE_BYTES + headerBytes + bytesOfFields(header) + meshBytes === payload) return header;
  throw damaged(path, "its length does not match its header");
}

/** Hands `use` a function that reads so many bytes, from a place that counts from the end of the header. */
export function withReader<Result>(
  path: string,
  use: (read: (at: number, bytes: number) => ArrayBufferLike) => Result,
): Result {
  const { file: opened, headerBytes } = openCheckpoint(path);
  using file = opened;
  return use((at, bytes) => {
    file.seekSync(PREAMBLE_BYTES + headerBytes + at, Deno.SeekMode.Start);
    return readExactly(file, bytes).buffer;
  });
}

/** A rank's slice of the mesh of a checkpoint whose header says that it has one. */
export function readSlice(path: string, header: Contents, comm: Pick<Communicator, "rank" | "size">): MeshSlice {
  const start = bytesOfFields(header);
  const slice = withReader(path, (read) => sliceFrom(header.storedMesh!, comm, (at, bytes) => read(start + at, bytes)));
  if (slice) return slice;
  throw damaged(path, "its cells do not fit its vertices");
}
