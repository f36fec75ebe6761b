// A blast in thin gas and a strong field, on a mesh that never comes to rest.
import {
  box,
  defineScenario,
  idealMhd,
  interval,
  noise,
  passiveScalar,
  type Plugin,
  type Point,
  unstructuredRectangle,
} from "alfven";

const UNIT = [0, 1] as const;

/** By dimension less 1. */
export const PERIODIC_MESHES = [
  interval({ x: UNIT, periodic: ["x"] }),
  unstructuredRectangle({ x: UNIT, y: UNIT, periodic: ["x", "y"] }),
  box({ x: UNIT, y: UNIT, z: UNIT, periodic: ["x", "y", "z"] }),
];

/** The distance between two places along the first axes. */
export function distance({ x, y, z }: Point, to: readonly number[], dimension: number): number {
  return Math.hypot(...[x, y, z].slice(0, dimension).map((along, axis) => along - to[axis]));
}

/** Wants two other places refined in every step, whatever the solution does there. */
export const restless: Plugin = {
  name: "restless",
  role: "indicator",
  setup: (sim) => ({
    indicate(wanted) {
      const places = [0, 1].map((n) => [0, 1, 2].map((axis) => (1 + noise({ x: sim.step, y: n, z: axis })) / 2));
      for (let node = 0; node < wanted.length; node++) {
        if (places.some((place) => distance(sim.point(node), place, sim.space.dimension) < 0.1)) {
          wanted[node] = sim.scenario.adapt!;
        }
      }
    },
  }),
};

export default defineScenario({ dimension: 2 }, ({ dimension }) => ({
  name: "restless",
  mesh: PERIODIC_MESHES[dimension - 1],
  endTime: 0.5,
  initial(point) {
    const inside = distance(point, [0.5, 0.5, 0.5], dimension) < 0.15, isThin = Math.abs(point.x - 0.85) < 0.08;
    return { rho: isThin ? 1e-3 : 1, u: [0, 0, 0], p: inside ? 1000 : 0.1, B: [10, 3, 0], dye: Number(inside) };
  },
  plugins: [idealMhd({ components: 3 }), passiveScalar("dye"), restless],
}));
