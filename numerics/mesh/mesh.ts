/** The number of space dimensions. */
export type Dimension = 1 | 2 | 3;

/** A place. Coordinates that the mesh lacks are 0. */
export interface Point {
  /** The first coordinate. */
  readonly x: number;
  /** The second coordinate. */
  readonly y: number;
  /** The third coordinate. */
  readonly z: number;
}

/** A place and a time. */
export interface PointInTime extends Point {
  /** The time. */
  readonly t: number;
}

/** A named set of boundary facets. */
export interface BoundaryGroup {
  /** The name that boundary plugins choose it by. An unnamed Gmsh group has its number as its name. */
  readonly name: string;
  /** The Gmsh physical number, if there is one. */
  readonly tag?: number;
  /** `dimension` vertices for each facet. */
  readonly facets: Int32Array;
}

/** Moves a place, and gives its new coordinates: as many as the mesh has dimensions. */
export type PlaceMap = (point: Point) => readonly number[];

/** How a mesh departs from its straight cells. Checkpoints store both tables. */
export interface Curves {
  /**
   * Nodes of order 2 or 3, a row each: the vertices whose mean it would be on a straight cell (three, or two and -1), and
   * its `dimension` coordinates less that mean's.
   */
  readonly shifts: Float64Array;
  /** Edges of triangles that are arcs of circles, a row each: the two vertices, and the centre. */
  readonly arcs: Float64Array;
}

/** A conforming mesh of intervals, triangles or tetrahedra. The two sides of a periodic seam are separate vertices. */
export interface Mesh {
  /** The number of space dimensions. */
  readonly dimension: Dimension;
  /** `dimension` coordinates for each vertex. Every vertex belongs to a cell. */
  readonly vertices: Float64Array;
  /** `dimension + 1` vertices for each cell, in either orientation. */
  readonly cells: Int32Array;
  /** Groups may overlap. Outer facets that are in no group and on no seam form the group "unnamed". */
  readonly boundaries: readonly BoundaryGroup[];
  /**
   * One list for each translation, of pairs (vertex, its image), flat. An outer facet is glued to its image when
   * one list maps all its vertices onto another outer facet; glued facets drop out of the boundary groups.
   */
  readonly periodic: readonly Int32Array[];
  /** @internal */
  readonly curves?: Curves;
  /** What was changed on the way in, for the user to read. */
  readonly notices?: readonly string[];
}

/** The resolution that a run asks of its mesh. */
export interface MeshRequest {
  /** The node spacing is the domain's width divided by this, so cells are `degree` spacings wide. */
  readonly nodes: number;
  /** The polynomial degree of the elements. */
  readonly degree: number;
  /** The folder that relative paths start from. */
  readonly directory: string;
}

/** A recipe for a mesh: what a scenario's `mesh` holds. */
export interface MeshSource {
  /** The recipe's name and options, for the summary. */
  readonly description: Readonly<Record<string, unknown>>;
  /** True when the mesh does not depend on `nodes`, as with a file. */
  readonly fixed?: boolean;
  /** The size to expect, found without building, so that an impossible run is refused at once. A grid is `regular`. */
  estimate?(request: MeshRequest): { dimension: Dimension; cells: number; regular?: boolean };
  /** For a file: how many cells and facets it says that it has, if that can be found without reading it all. */
  declaredElements?(request: MeshRequest): number | undefined;
  /** @internal The same for its nodes, those inside curved cells included. */
  declaredNodes?(request: MeshRequest): number | undefined;
  /** A run moves every place of the mesh that `build` makes by this. `mapped` sets it. */
  readonly map?: PlaceMap;
  /** Makes the mesh. The same request must give the same mesh on every rank and every machine. */
  build(request: MeshRequest): Mesh | Promise<Mesh>;
}
