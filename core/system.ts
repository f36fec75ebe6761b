/** One conserved scalar or vector. */
export interface Variable {
  /** Its name. */
  readonly name: string;
  /** The name of the primitive variable at the same place. By default its own. */
  readonly primitive?: string;
  /** 1, the default, for a scalar. */
  readonly components?: number;
  /** What its integral is called in the history and under `drift` in the summary. Scalars only. */
  readonly total?: string;
  /**
   * Says that the primitive variable must stay above zero; it must be a concave function of the conserved ones.
   * "required" (a density) stops a run that loses it. "expected" (a pressure) only warns, as the flux still exists.
   */
  readonly positive?: "required" | "expected";
  /**
   * Says that its flux vanishes with it, as a magnetic field's does. Where the default viscosity judges over the whole
   * domain, it then matters however weak it is.
   */
  readonly homogeneous?: boolean;
}

/**
 * A system of conservation laws, one node at a time. The node's conserved variables are `u[at]`, `u[at + 1]` and so on,
 * in the order of `variables`. These functions run in the innermost loops: they should allocate nothing.
 */
export interface System {
  /** The conserved variables. */
  readonly variables: readonly Variable[];
  /** Writes the flux of `u[at + c]` to `fx[at + c]`, `fy[at + c]` and `fz[at + c]`, along the axes that the mesh has. */
  flux(u: Float64Array, at: number, fx: Float64Array, fy: Float64Array, fz: Float64Array, place: Float64Array): void;
  /**
   * For r-z, where a vector is (r, z, phi): writes r times the sources that the geometry adds to `h[at + c]`. With F the
   * flux along phi, they are F_phi for a vector's r component and -F_r for its phi component. Others need no writing.
   */
  hoop?(u: Float64Array, at: number, h: Float64Array, place: Float64Array): void;
  /** A bound on the speed of every wave, in any direction. */
  waveSpeed(u: Float64Array, at: number, place: Float64Array): number;
  /** Set this to have `place` hold the node's coordinates. */
  readonly dependsOnPlace?: boolean;
  /** Writes the primitive variables to `w[0]` onwards. Leave it out if they are the conserved ones. */
  toPrimitive?(u: Float64Array, at: number, w: Float64Array): void;
  /** The inverse of `toPrimitive`. */
  toConserved?(w: Float64Array, u: Float64Array, at: number): void;
  /**
   * The natural size of each variable, from a typical state and speed: those of the gas near a node, or of the whole
   * domain. The residual viscosity judges errors against it. By default it is measured from the solution and its flux.
   */
  scales?(mean: Float64Array, speed: number): number[];
  /** An entropy that is conserved in smooth flow, for the entropy viscosity. Writes its flux to `flux[0]` onwards. */
  entropy?(u: Float64Array, at: number, flux: Float64Array, place: Float64Array): number;
  /** Densities whose integrals go into the history, such as the kinetic energy. */
  readonly integrals?: Readonly<Record<string, (u: Float64Array, at: number) => number>>;
}

/** An unknown that a plugin adds to the system. The plugin gives it a flux in its `addFlux` hook. */
export interface Unknown extends Pick<Variable, "name" | "total"> {
  /** Names a scalar of the system: the unknown is stored times that one, as a concentration is times the density. */
  readonly per?: string;
  /** Its value where the scenario gives none. Without it the scenario must. */
  readonly initial?: number;
}
