// Vector algebra for the flux of a gradient law.

/** The cross product of two vectors with three components. */
export function cross(a: ArrayLike<number>, b: ArrayLike<number>): number[] {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The curl of a vector v, from `gradient[i][j]` = dv_i/dx_j. */
export function curl(gradient: readonly ArrayLike<number>[]): number[] {
  const x = gradient[0], y = gradient[1], z = gradient[2];
  return [z[1] - y[2], x[2] - z[0], y[0] - x[1]];
}

/**
 * Sets the fluxes that the electric field `factor` times `E` gives: dB/dt = -curl E, and Poynting's E x B for the energy.
 * So what the field loses becomes heat.
 */
export function setElectricField(
  flux: { readonly B: readonly Float64Array[]; readonly E: Float64Array },
  factor: number,
  E: ArrayLike<number>,
  B: ArrayLike<number>,
): void {
  const Ex = factor * E[0], Ey = factor * E[1], Ez = factor * E[2], ofX = flux.B[0], ofY = flux.B[1], ofZ = flux.B[2];
  ofX[1] = Ez, ofX[2] = -Ey;
  ofY[0] = -Ez, ofY[2] = Ex;
  ofZ[0] = Ey, ofZ[1] = -Ex;
  flux.E[0] = Ey * B[2] - Ez * B[1];
  flux.E[1] = Ez * B[0] - Ex * B[2];
  flux.E[2] = Ex * B[1] - Ey * B[0];
}
