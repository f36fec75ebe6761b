// Times as people mean them.

/** Multiples of an interval. 3 x 0.1 is the 0.3 that was meant, but 1 / 3 keeps all its digits. */
export function multiple(interval: number, count: number): number {
  const product = interval * count, short = Number(product.toPrecision(13));
  return Math.abs(short - product) <= 2 * Number.EPSILON * product ? short : product;
}

/** Times closer than this share are one time: a step between them would be all round-off. */
const SAME_TIME = 1e-12;

export function isSame(a: number, b: number): boolean {
  return Math.abs(a - b) <= SAME_TIME * Math.max(a, b);
}
