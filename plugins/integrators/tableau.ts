import { InputError, type Stability } from "../../toolkit.ts";

/** An explicit Runge-Kutta method. */
export interface Tableau {
  /** One row for each stage, with the weights of the earlier stages. The first is empty; zeros may fill a row. */
  a: readonly (readonly number[])[];
  /** The weights of the stages in the result. */
  b: readonly number[];
}

/** The time of each stage, as a share of the step. */
export function stageTimes({ a }: Tableau): number[] {
  return a.map((row) => row.reduce((sum, weight) => sum + weight, 0));
}

/** Refuses a tableau that is not explicit or not consistent. */
export function checkTableau({ a, b }: Tableau): void {
  if (a.length !== b.length) {
    throw new InputError(`rungeKutta: "a" has ${a.length} rows and "b" ${b.length} weights. Start "a" with a row [].`);
  }
  const implicit = a.findIndex((row, stage) => row.slice(stage).some((weight) => weight !== 0));
  if (implicit >= 0) {
    throw new InputError(`rungeKutta: row ${implicit + 1} of "a" uses its own or a later stage. It must be explicit.`);
  }
  const sum = b.reduce((total, weight) => total + weight, 0);
  if (Math.abs(sum - 1) > 1e-10) throw new InputError(`rungeKutta: the weights "b" must sum to 1, not ${sum}.`);
}

/** The polynomial in z by which one step multiplies the mode y' = z y. Its coefficients are 1, and then b.a^k.1. */
function polynomialOf({ a, b }: Tableau): number[] {
  const dot = (row: readonly number[], x: readonly number[]): number =>
    x.reduce((sum, value, s) => sum + (row[s] ?? 0) * value, 0);
  const coefficients = [1];
  for (let x = b.map(() => 1); coefficients.length <= b.length; x = a.map((row) => dot(row, x))) {
    coefficients.push(dot(b, x));
  }
  return coefficients;
}

/** The size of a polynomial at z = real + i imaginary. */
function growth(coefficients: readonly number[], real: number, imaginary: number): number {
  let x = 0, y = 0;
  for (let k = coefficients.length - 1; k >= 0; k--) {
    const next = real * x - imaginary * y + coefficients[k];
    y = real * y + imaginary * x;
    x = next;
  }
  return Math.sqrt(x * x + y * y);
}

// Methods below third order let every wave grow a little. They get the step at which the fastest wave grows by this
// share, and rely on the viscosity.
const TOLERATED_GROWTH = 0.01;

/** How far the method's region of stability reaches along the two axes. */
export function stabilityOf(tableau: Tableau): Stability {
  const polynomial = polynomialOf(tableau);
  const reach = (isStable: (distance: number) => boolean): number => {
    let hundredths = 0;
    while (hundredths < 1e4 && isStable((hundredths + 1) / 100)) hundredths++;
    return hundredths / 100;
  };
  return {
    waves: reach((y) => growth(polynomial, 0, y) <= 1 + TOLERATED_GROWTH),
    decay: reach((x) => growth(polynomial, -x, 0) <= 1),
  };
}
