/** The fewest letters to insert, remove or replace, to turn one text into another. */
export function editDistance(from: string, to: string): number {
  // The distances from the start of `from` so far, to each start of `to`.
  let row = Array.from({ length: to.length + 1 }, (_, k) => k);
  for (let i = 0; i < from.length; i++) {
    const next = [i + 1];
    for (let k = 0; k < to.length; k++) {
      next.push(Math.min(next[k] + 1, row[k + 1] + 1, row[k] + (from[i] === to[k] ? 0 : 1)));
    }
    row = next;
  }
  return row[to.length];
}
