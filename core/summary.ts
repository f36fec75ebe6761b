/** The relative error of one variable in three norms. Where the true value is zero throughout, it is absolute. */
export interface ErrorNorms {
  /** The integral of the error's size. */
  readonly L1: number;
  /** The root of the integral of its square. */
  readonly L2: number;
  /** Its largest size. */
  readonly Linf: number;
}

/** How a run ended. */
export type Status = "finished" | "stopped" | "failed";

/** A plugin as the summary records it. */
export interface PluginRecord {
  /** Its role. */
  readonly role: string;
  /** Its name. */
  readonly name: string;
  /** Its options; a function appears as "function". */
  readonly options: Readonly<Record<string, unknown>>;
}

/** Everything that decided a run's result. */
export interface Configuration {
  /** The scenario's name. */
  readonly name: string;
  /** The built-in's name or the module's path. Absent for a scenario given as an object. */
  readonly scenario?: string;
  /** The scenario's parameters. */
  readonly parameters: Readonly<Record<string, unknown>>;
  /** The mesh recipe. */
  readonly mesh: Readonly<Record<string, unknown>>;
  /** Absent if it is planar. */
  readonly geometry?: "axisymmetric";
  /** The nodes across the domain. Absent for a mesh file. */
  readonly nodes?: number;
  /** How many times their spacing may be halved. Absent if the mesh does not adapt. */
  readonly adapt?: number;
  /** The most nodes that the mesh may then have, if that was given. */
  readonly maxNodes?: number;
  /** The polynomial degree. */
  readonly degree: number;
  /** The run whose last state it started from, if any. */
  readonly from?: { readonly folder: string; readonly time: number };
  /** The time to run to. */
  readonly endTime: number;
  /** The Courant number. */
  readonly cfl: number;
  /** The preset, if any. */
  readonly preset?: string;
  /** The file that the errors are measured against, if any. */
  readonly reference?: string;
  /** The plugins, in the order in which their hooks fire. */
  readonly plugins: readonly PluginRecord[];
}

/** What a run reports: the contents of `summary.json`. */
export interface Summary {
  /** How it ended. */
  readonly status: Status;
  /** Why it failed. */
  readonly reason?: string;
  /** The time reached. */
  readonly time: number;
  /** The steps taken. */
  readonly steps: number;
  /** The nodes of the whole mesh, periodic images counted once. */
  readonly nodes: number;
  /** The nodes, summed over the steps. */
  readonly nodeSteps?: number;
  /** The mesh's cells. */
  readonly cells: number;
  /** Its length, area or volume. In r-z, that of the solid of revolution. */
  readonly volume: number;
  /** The threads or MPI ranks. */
  readonly threads: number;
  /** Wall-clock time. After a resume, all parts of the run are counted. */
  readonly seconds: {
    /** Before the first step. */
    readonly setup: number;
    /** In steps, without output. */
    readonly stepping: number;
    /** In all. */
    readonly total: number;
    /** After set-up, by phase, on rank 0. */
    readonly phases: Readonly<Record<string, number>>;
  };
  /** The lowest value of each variable that should be positive, over all nodes and steps. */
  readonly min: Readonly<Record<string, number>>;
  /** The change of each conserved total, relative to its size at the start. Open boundaries change it too. */
  readonly drift: Readonly<Record<string, number>>;
  /** The paper's measure of the magnetic field's divergence at the end, if there is such a field. */
  readonly divergence?: number;
  /** The errors at the end, against the reference file or else the exact solution, if there is either. */
  readonly errors?: Readonly<Record<string, ErrorNorms>>;
  /** How often each kind of correction or fault occurred. */
  readonly interventions: Readonly<Record<string, number>>;
  /** The warnings that were printed. */
  readonly warnings: readonly string[];
  /** What rank 0 sent while stepping, if there were other ranks. */
  readonly communication?: Readonly<
    Record<string, { calls: number; messages: number; bytes: number; seconds: number }>
  >;
  /** The most memory that rank 0's process held, in bytes. */
  readonly peakMemory: number;
  /** Everything that decided the result. */
  readonly configuration: Configuration;
}
