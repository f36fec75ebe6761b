/** The item that stands for an item's set: the one that is its own parent. The way there is halved. */
export function rootOf(parents: Int32Array, item: number): number {
  while (parents[item] !== item) item = parents[item] = parents[parents[item]];
  return item;
}
