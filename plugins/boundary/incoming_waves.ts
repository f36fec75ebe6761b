// Splits a system's waves by direction without eigenvectors, which MHD's coinciding wave speeds make ill-defined.
import { invert, type Simulation } from "../../toolkit.ts";
import { setParts, type Vector } from "./normals.ts";

/** The step of the difference quotients, as a share of each variable's size. */
const STEP = 1e-5;
/** A wave that enters at less than this share of the fastest speed counts as standing, and gets no condition. */
export const STANDING = 1e-3;
const MOST_ITERATIONS = 60;

/** Where a system is linearised, and the size of each of its components there. */
export interface Frame {
  readonly normal: Vector;
  readonly place: Float64Array;
  readonly sizes: readonly number[];
}

/** The Jacobian of the outward flux at `u`, with each variable divided by its size and speeds by the fastest. */
function scaledJacobian(
  { system, layout }: Simulation,
  u: Float64Array,
  { normal, place, sizes }: Frame,
): Float64Array {
  const n = sizes.length,
    jacobian = new Float64Array(n * n),
    moved = u.slice(),
    flux = [u.slice(), u.slice(), u.slice()];
  const speed = system.waveSpeed(u, 0, place) || 1;
  for (let j = 0; j < n; j++) {
    for (let side = -1; side <= 1; side += 2) {
      moved[j] = u[j] + side * STEP * sizes[j];
      system.flux(moved, 0, flux[0], flux[1], flux[2], place);
      for (let i = 0; i < n; i++) {
        let outward = 0;
        for (let axis = 0; axis < normal.length; axis++) outward += normal[axis] * flux[axis][i];
        jacobian[i * n + j] += side * outward / (2 * STEP * sizes[i] * speed);
      }
    }
    moved[j] = u[j];
  }
  // The normal field is no wave. Its column would make the matrix defective whenever a true wave stands still.
  const field = layout.find("B");
  if (field) { for (let i = 0; i < n; i++) setParts([normal], jacobian, i * n + field.offset); }
  return jacobian;
}

/** Turns a matrix into its sign function by Newton's iteration. That fails if it has an imaginary eigenvalue. */
function takeSign(matrix: Float64Array): boolean {
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const inverse = invert(matrix);
    let squares = 0, inverseSquares = 0, change = 0;
    for (let i = 0; i < matrix.length; i++) {
      squares += matrix[i] ** 2;
      inverseSquares += inverse[i] ** 2;
    }
    const balance = (inverseSquares / squares) ** 0.25;
    for (let i = 0; i < matrix.length; i++) {
      const next = (balance * matrix[i] + inverse[i] / balance) / 2;
      change += (next - matrix[i]) ** 2;
      matrix[i] = next;
    }
    // Convergence is quadratic, so this leaves round-off.
    if (change < 1e-14 * squares) return true;
  }
  return false;
}

/** The waves that enter through a boundary. */
export interface IncomingWaves {
  /** How many there are. */
  readonly count: number;
  /** The matrix that picks them out of a small change of the conserved variables. */
  readonly projector: Float64Array;
}

/** The waves that enter at the state `u`, or nothing if the system is not hyperbolic there. */
export function incomingWaves(sim: Simulation, u: Float64Array, frame: Frame): IncomingWaves | undefined {
  // A variable that is zero, and its flux too, has to borrow a size.
  const sizes = frame.sizes.map((size) => size || Math.max(...frame.sizes) || 1);
  const n = sizes.length, matrix = scaledJacobian(sim, u, { ...frame, sizes });
  for (let i = 0; i < n; i++) matrix[i * n + i] += STANDING;
  if (!takeSign(matrix)) return undefined;
  let trace = 0;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) matrix[i * n + j] = (Number(i === j) - matrix[i * n + j]) / 2 * sizes[i] / sizes[j];
    trace += matrix[i * n + i];
  }
  return { count: Math.round(trace), projector: matrix };
}
