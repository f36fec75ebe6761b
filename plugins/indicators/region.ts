import {
  checkOptions,
  type Hooks,
  InputError,
  type Plugin,
  type Point,
  reduceNumber,
  type Rule,
  rules,
  type Simulation,
  type Space,
} from "../../toolkit.ts";

/** Options of {@linkcode refinedRegion}. The region is where all that are given hold. */
export interface RegionOptions {
  /** Its ends along x. */
  x?: readonly [number, number];
  /** Its ends along y. */
  y?: readonly [number, number];
  /** Its ends along z. */
  z?: readonly [number, number];
  /** Whether a place is in it. This is asked at the nodes, so the coarsest mesh must have one inside. */
  where?: (point: Point) => boolean;
  /** How many times the spacing is halved there. The default, and the most, is the run's `adapt`. */
  level?: number;
}

const AXES = ["x", "y", "z"] as const;

const ends: Rule = {
  expected: "two numbers, lowest first, such as [0, 0.5]",
  accepts: (value) =>
    rules.listOf(rules.number).accepts(value) && (value as number[]).length === 2 &&
    (value as number[])[0] <= (value as number[])[1],
};

/** Whether a cell's bounding box meets the region's. To touch it is enough only if that has no width. */
function meetsBox(
  { dimension: d, cellPoints, points, element: { size } }: Space,
  cell: number,
  box: RegionOptions,
): boolean {
  for (let axis = 0; axis < d; axis++) {
    const [from, to] = box[AXES[axis]] ?? [-Infinity, Infinity];
    let low = Infinity, high = -Infinity;
    for (let k = 0; k <= d; k++) {
      const x = points[cellPoints[cell * size + k] * d + axis];
      low = Math.min(low, x), high = Math.max(high, x);
    }
    if (from < to ? high <= from || low >= to : high < from || low > to) return false;
  }
  return true;
}

function regionHooks(sim: Simulation, options: RegionOptions): Hooks {
  const { space } = sim, { dimension, cellCount, cellNodes, owned, element: { size } } = space;
  const { where, level = sim.scenario.adapt! } = options, stray = AXES.slice(dimension).find((axis) => options[axis]);
  if (stray) throw new InputError(`a ${dimension}D mesh has no ${stray}. Leave that out.`);
  return {
    indicate(wanted) {
      // A box is found by the cells that it meets, however small it is.
      const isNear = new Uint8Array(space.total);
      for (let cell = 0; cell < cellCount; cell++) {
        if (meetsBox(space, cell, options)) { for (let a = 0; a < size; a++) isNear[cellNodes[cell * size + a]] = 1; }
      }
      let count = 0;
      for (let node = 0; node < owned; node++) {
        if (isNear[node] && (!where || where(sim.point(node)))) wanted[node] = level, count++;
      }
      if (reduceNumber(sim.comm, count, "sum") > 0) return;
      sim.warn("The refined region holds no node of the mesh. Move it into the domain, or widen it.");
    },
  };
}

/** Keeps a fixed part of an adaptive mesh refined. */
export function refinedRegion(options: RegionOptions): Plugin {
  checkOptions("region", options, { x: ends, y: ends, z: ends, where: rules.function, level: rules.count });
  if (!options.where && !AXES.some((axis) => options[axis])) {
    throw new InputError("region: say where, as in { x: [0, 0.5] } or { where: ({ x, y }) => x < y }.");
  }
  return { name: "region", role: "indicator", options, isStill: true, setup: (sim) => regionHooks(sim, options) };
}
