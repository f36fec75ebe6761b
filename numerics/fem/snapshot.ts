import type { Dimension } from "../mesh/mesh.ts";

/** The nodes and cells as they are drawn: a node on a periodic seam appears once on each side. */
export interface SnapshotMesh {
  /** The number of space dimensions. */
  readonly dimension: Dimension;
  /** The polynomial degree of the elements. */
  readonly degree: number;
  /** `dimension` coordinates for each point. */
  readonly points: Float64Array;
  /** The linear sub-cells: `dimension + 1` points each, in either orientation. */
  readonly cells: Int32Array;
  /** The points of each whole element, in the order of `lattice`. */
  readonly elements: Int32Array;
  /** For each point of an element, its barycentric coordinates times `degree`. */
  readonly lattice: readonly (readonly number[])[];
}

/** One scalar or vector field at the points. */
export interface SnapshotField {
  /** That of a primitive variable, or "viscosity". */
  readonly name: string;
  /** 1 for a scalar. */
  readonly components: number;
  /** `components` numbers for each point. */
  readonly values: Float64Array;
}

/** A copy of the solution at one time, in primitive variables, for output. */
export interface Snapshot {
  /** The simulation time. */
  readonly time: number;
  /** Where the values are. */
  readonly mesh: SnapshotMesh;
  /** The primitive variables, then the viscosity. */
  readonly fields: readonly SnapshotField[];
}

/** The name of one component in tables: that of a vector ends in x, y or z. */
export function componentName(field: { name: string; components: number }, component: number): string {
  return field.components === 1 ? field.name : field.name + "xyz"[component];
}
