/** Numbers rounded to `bits` bits of their range, then predicted and compressed. */
export interface PackedValues {
  /** The smallest finite value. */
  readonly min: number;
  /** The largest finite value. */
  readonly max: number;
  /** The precision. */
  readonly bits: number;
  /** The prediction errors, deflated, in base64. */
  readonly data: string;
}

/** The segments or triangles that a report draws. It survives JSON. */
export interface ReportMesh {
  /** The dimension of what is drawn: 2 for a 3D run. */
  readonly dimension: 1 | 2;
  /** The number of points. */
  readonly pointCount: number;
  /** One entry for each axis. */
  readonly coordinates: readonly PackedValues[];
  /** The points of each cell, as differences from the cell before, deflated, in base64. */
  readonly cells: string;
  /** The element that each cell is a part of, packed likewise. Records of the first release lack it. */
  readonly elementOfCell?: string;
  /** The axis along which an interval or a one-cell-high strip is plotted. */
  readonly lineAxis?: 0 | 1;
  /** The height of the slice through a 3D run. */
  readonly sliceZ?: number;
}

/** The solution at one time on a `ReportMesh`. It survives JSON. */
export interface ReportFrame {
  /** The simulation time. */
  readonly time: number;
  /** The number of points, which must be the mesh's. */
  readonly pointCount: number;
  /** On a page, an index into its meshes. In a variant, one into `laterMeshes`, or none for the first mesh. */
  readonly mesh?: number;
  /** The snapshot's fields. */
  readonly fields: readonly { readonly name: string; readonly components: readonly PackedValues[] }[];
}

/** One row of the comparison table. */
export interface ReportFigures {
  /** The error against the exact or reference solution. */
  readonly error?: number;
  /** The divergence measure. */
  readonly divergence?: number;
  /** The lowest pressure over all nodes and steps. */
  readonly minPressure?: number;
  /** The relative change of the conserved totals. */
  readonly drift?: number;
  /** The number of time steps. */
  readonly steps?: number;
  /** The wall-clock time. */
  readonly seconds?: number;
  /** The number of nodes at the end. */
  readonly nodes?: number;
  /** The nodes, summed over the steps. */
  readonly nodeSteps?: number;
}

/** One run in a report. */
export interface ReportVariant {
  /** Its name on the page. */
  readonly label: string;
  /** How it ended. */
  readonly status: "finished" | "stopped" | "failed";
  /** Why it did not finish. */
  readonly reason?: string;
  /** Needed if there are frames. */
  readonly mesh?: ReportMesh;
  /** Those that the run changed to. */
  readonly laterMeshes?: readonly ReportMesh[];
  /** The solution over time. */
  readonly frames: readonly ReportFrame[];
  /** The column "t" and any others of the same length. */
  readonly history: Readonly<Record<string, readonly number[]>>;
  /** Its row of the table. */
  readonly figures: ReportFigures;
  /** Its settings, by name. */
  readonly configuration?: Readonly<Record<string, string>>;
}

/** What a report shows. */
export interface Report {
  /** The heading. */
  readonly title: string;
  /** One run, or the runs to compare. */
  readonly variants: readonly ReportVariant[];
  /** What `figures.error` measures, for example "L1 error of density". */
  readonly errorLabel?: string;
}

/** The history of each quantity as pairs of time and value. JSON turns what is not finite into null. */
export type HistoryCurves = Record<string, [number, number | null][]>;

/** A variant as the page holds it. */
export interface PageVariant extends Omit<ReportVariant, "mesh" | "laterMeshes" | "history"> {
  /** The JSON of its `HistoryCurves`, deflated, in base64. */
  readonly history: string;
}

/** Everything that the page hands to its viewer. */
export interface PageData {
  /** The heading. */
  readonly title: string;
  /** What `figures.error` measures. */
  readonly errorLabel: string;
  /** Each distinct mesh, once. */
  readonly meshes: readonly ReportMesh[];
  /** The runs. */
  readonly variants: readonly PageVariant[];
  /** What the reader should know about the data, such as what was left out. */
  readonly notes: readonly string[];
}
