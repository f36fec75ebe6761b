import { type Region, sizeAt } from "./region.ts";

/** The boundary's vertices. Each chain lists vertices in order along one piece of boundary. */
export interface Outline {
  /** Two coordinates for each vertex. */
  readonly points: number[];
  /** The sides, each in order of rising coordinate, corners included. */
  readonly sides: Readonly<Record<"left" | "right" | "bottom" | "top", number[]>>;
  /** One chain for each hole, which ends with its first vertex. */
  readonly holes: number[][];
}

const SAMPLES_PER_EDGE = 8;

/** The positions strictly inside (0, length) that cut a curve into edges of the wanted size. */
function divide(length: number, sizeAlong: (position: number) => number): number[] {
  const samples = [0];
  while (samples.at(-1)! < length) samples.push(samples.at(-1)! + sizeAlong(samples.at(-1)!) / SAMPLES_PER_EDGE);
  const last = samples.length - 1;
  const steps = last - (samples[last] - length) / (samples[last] - samples[last - 1]);
  const edges = Math.max(1, Math.round(steps / SAMPLES_PER_EDGE));
  return Array.from({ length: edges - 1 }, (_, cut) => {
    const step = (cut + 1) * steps / edges, whole = Math.floor(step);
    return samples[whole] + (step - whole) * (samples[whole + 1] - samples[whole]);
  });
}

/** Places vertices along the sides and holes. Periodic sides get exactly the same positions. */
export function outlineOf(region: Region): Outline {
  const { width, height } = region;
  const points = [0, 0, width, 0, 0, height, width, height];
  const add = (x: number, y: number): number => points.push(x, y) / 2 - 1;
  const left = divide(height, (y) => sizeAt(region, 0, y));
  const right = region.periodicX ? left : divide(height, (y) => sizeAt(region, width, y));
  const bottom = divide(width, (x) => sizeAt(region, x, 0));
  const top = region.periodicY ? bottom : divide(width, (x) => sizeAt(region, x, height));
  const sides = {
    left: [0, ...left.map((y) => add(0, y)), 2],
    right: [1, ...right.map((y) => add(width, y)), 3],
    bottom: [0, ...bottom.map((x) => add(x, 0)), 1],
    top: [2, ...top.map((x) => add(x, height)), 3],
  };
  const holes = region.holes.map(({ x, y, radius }) => {
    // Starting on the left puts a vertex at the stagnation point of a flow in +x.
    const at = (arc: number): [number, number] => [
      x - radius * Math.cos(arc / radius),
      y - radius * Math.sin(arc / radius),
    ];
    const arcs = [0, ...divide(2 * Math.PI * radius, (arc) => sizeAt(region, ...at(arc)))];
    const chain = arcs.map((arc) => add(...at(arc)));
    return [...chain, chain[0]];
  });
  return { points, sides, holes };
}

/** The edges of a chain, as flat pairs of vertices. */
export function edgesOf(chain: readonly number[]): Int32Array {
  return Int32Array.from({ length: 2 * (chain.length - 1) }, (_, index) => chain[(index + 1) >> 1]);
}
