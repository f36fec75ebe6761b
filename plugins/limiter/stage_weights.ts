import { denseMatrix, type Field, invert } from "../../toolkit.ts";

/** The loads of a step are nearly equal. This share of their size keeps the fit from following round-off. */
const RIDGE = 1e-12;

/**
 * For an integrator that does not state the weights of its stages: the weights, summing to `dt`, whose sum of `loads`
 * is nearest to `target`. For a Runge-Kutta method and M times its change, those are its own. The fields are
 * overwritten. Every rank must call it.
 */
export function fitWeights(loads: readonly Field[], target: Field, dt: number): number[] {
  const [first, ...others] = loads, count = others.length;
  target.combine([1, target], [-dt, first]);
  for (const load of others) load.combine([1, load], [-1, first]);
  const products = denseMatrix(count, (a, b) => others[a].dot(others[b])), size = Math.max(0, ...products);
  if (!(size > 0)) return loads.map(() => dt / loads.length);
  const inverse = invert(products.map((product, k) => k % (count + 1) ? product : product + RIDGE * size));
  const aims = others.map((load) => load.dot(target));
  const weights = aims.map((_, a) => aims.reduce((sum, aim, b) => sum + inverse[a * count + b] * aim, 0));
  return [weights.reduce((rest, weight) => rest - weight, dt), ...weights];
}
