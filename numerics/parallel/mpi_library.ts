import { InputError, messageOf, RunError } from "../support/errors.ts";
import { libraryCandidates, type MpiFamily, type MpiLaunch } from "./mpi_launcher.ts";

/** A typed array that the engine will not move: one made on an explicit buffer, or whose `buffer` has been read. */
type Pinned = Uint8Array | Float64Array;

/** The MPI calls that we use, on all ranks and in bytes, with the differences between libraries hidden. */
export interface MpiLibrary {
  /** The file that was loaded. */
  readonly file: string;
  /** What it calls itself. */
  readonly version: string;
  /** The size of one request handle. */
  readonly requestBytes: number;
  /** Starts MPI. */
  initialize(): { rank: number; size: number };
  /** Starts a send. `data` must stay alive and unchanged until `waitAll`. */
  startSend(data: Pinned, bytes: number, peer: number, tag: number, request: Uint8Array): void;
  /** Starts a receive. `data` must stay alive until `waitAll`. */
  startReceive(data: Pinned, bytes: number, peer: number, tag: number, request: Uint8Array): void;
  /** Completes the first `count` requests. */
  waitAll(count: number, requests: Uint8Array): void;
  /** Collects `bytes` from each rank on every rank. */
  allGather(sent: Pinned, received: Pinned, bytes: number): void;
  /** Sends the r-th block of `bytes` to rank r. */
  allToAll(sent: Pinned, received: Pinned, bytes: number): void;
  /** Asks the launcher to end all ranks. */
  abort(code: number): void;
  /** Shuts MPI down. */
  finalize(): void;
}

const DEBIAN_PACKAGES: Record<MpiFamily, string> = { mpich: "mpich", openmpi: "openmpi-bin" };

// From mpi.h. Open MPI's handles are the addresses of these symbols instead.
const MPICH_COMM_WORLD = 0x44000000;
const MPICH_BYTE = 0x4c00010d;
const MPICH_STATUSES_IGNORE = 1n;
const THREAD_FUNNELED = 1;
const MARKERS = {
  ompi_mpi_comm_world: { type: "pointer", optional: true },
  ompi_mpi_byte: { type: "pointer", optional: true },
  MPI_Get_library_version: { parameters: ["buffer", "buffer"], result: "i32" },
} as const;

/** Loads `override` if given, or else the first installed library that suits the launcher. */
export function loadMpiLibrary(launch: MpiLaunch, override: string | undefined): MpiLibrary {
  const reasons: string[] = [];
  for (const file of override ? [override] : libraryCandidates(launch)) {
    let markers: Deno.DynamicLibrary<typeof MARKERS>;
    try {
      markers = Deno.dlopen(file, MARKERS);
    } catch (error) {
      if (error instanceof Deno.errors.NotCapable) throw error;
      reasons.push(`\n  ${messageOf(error)}`);
      continue;
    }
    return bind(file, markers.symbols);
  }
  const problem = override ? `ALFVEN_MPI_LIBRARY is "${override}", which cannot be loaded` : "No MPI library was found";
  const packages = launch.families.map((family) => DEBIAN_PACKAGES[family]).join(" or ");
  throw new InputError(
    `${problem}. Install MPI (on Debian, the package ${packages}), or set ALFVEN_MPI_LIBRARY to the path of the ` +
      `shared library that belongs to ${launch.launcher}.${reasons.join("")}`,
  );
}

function check(status: number, call: string): void {
  if (status !== 0) throw new RunError(`${call} failed with error code ${status}.`);
}

function bind(file: string, markers: Deno.DynamicLibrary<typeof MARKERS>["symbols"]): MpiLibrary {
  const isOpenMpi = Boolean(markers.ompi_mpi_comm_world), text = new Uint8Array(8192);
  markers.MPI_Get_library_version(text, new Int32Array(1));
  const version = new TextDecoder().decode(text).split(/[\0\n,]/)[0].replace(/\s+/g, " ").trim();
  // Handing MPICH's handles to some other library would crash it.
  if (!isOpenMpi && !/MPICH|MVAPICH|Intel/i.test(version)) {
    throw new InputError(`${file} is "${version}", but only libraries compatible with MPICH or Open MPI work.`);
  }
  // The casts give both interfaces one static type; handles are only ever passed through.
  const handle = (isOpenMpi ? "pointer" : "i32") as "i32";
  const world = (isOpenMpi ? markers.ompi_mpi_comm_world : MPICH_COMM_WORLD) as number;
  const byte = (isOpenMpi ? markers.ompi_mpi_byte : MPICH_BYTE) as number;
  const ignoreStatuses = isOpenMpi ? null : Deno.UnsafePointer.create(MPICH_STATUSES_IGNORE);
  const transfer = { parameters: ["buffer", "i32", handle, "i32", "i32", handle, "buffer"], result: "i32" } as const;
  const collective = { parameters: ["buffer", "i32", handle, "buffer", "i32", handle, handle], result: "i32" } as const;
  const { symbols: mpi } = Deno.dlopen(file, {
    MPI_Init_thread: { parameters: ["pointer", "pointer", "i32", "buffer"], result: "i32" },
    MPI_Comm_rank: { parameters: [handle, "buffer"], result: "i32" },
    MPI_Comm_size: { parameters: [handle, "buffer"], result: "i32" },
    MPI_Isend: transfer,
    MPI_Irecv: transfer,
    MPI_Waitall: { parameters: ["i32", "buffer", "pointer"], result: "i32" },
    MPI_Allgather: collective,
    MPI_Alltoall: collective,
    MPI_Abort: { parameters: [handle, "i32"], result: "i32" },
    MPI_Finalize: { parameters: [], result: "i32" },
  });
  return {
    file,
    version,
    requestBytes: isOpenMpi ? 8 : 4,
    initialize() {
      const [provided, rank, size] = [0, 1, 2].map(() => new Int32Array(new ArrayBuffer(4)));
      // The runtime has threads of its own, but only this one calls MPI.
      check(mpi.MPI_Init_thread(null, null, THREAD_FUNNELED, provided), "MPI_Init_thread");
      check(mpi.MPI_Comm_rank(world, rank), "MPI_Comm_rank");
      check(mpi.MPI_Comm_size(world, size), "MPI_Comm_size");
      return { rank: rank[0], size: size[0] };
    },
    startSend: (data, bytes, peer, tag, request) =>
      check(mpi.MPI_Isend(data, bytes, byte, peer, tag, world, request), "MPI_Isend"),
    startReceive: (data, bytes, peer, tag, request) =>
      check(mpi.MPI_Irecv(data, bytes, byte, peer, tag, world, request), "MPI_Irecv"),
    waitAll: (count, requests) => check(mpi.MPI_Waitall(count, requests, ignoreStatuses), "MPI_Waitall"),
    allGather: (sent, received, bytes) =>
      check(mpi.MPI_Allgather(sent, bytes, byte, received, bytes, byte, world), "MPI_Allgather"),
    allToAll: (sent, received, bytes) =>
      check(mpi.MPI_Alltoall(sent, bytes, byte, received, bytes, byte, world), "MPI_Alltoall"),
    abort: (code) => check(mpi.MPI_Abort(world, code), "MPI_Abort"),
    finalize: () => check(mpi.MPI_Finalize(), "MPI_Finalize"),
  };
}

/** Numbers at a fixed address. A short typed array made from a length would live on the moving heap. */
export function pinnedNumbers(length: number): Float64Array {
  return new Float64Array(new ArrayBuffer(8 * length));
}
