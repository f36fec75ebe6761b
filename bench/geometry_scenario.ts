import { annulus, conductingWall, defineScenario, idealMhd, type MeshSource, rectangle, slipWall } from "alfven";

const { exp, hypot, PI } = Math;

const ring = annulus({ radii: [0.4, 1], angles: [-PI / 2, PI / 2] });
const polygon: MeshSource = {
  ...ring,
  build: async (request) => ({ ...await ring.build(request), curves: undefined }),
};
const square = rectangle({ x: [0, 1], y: [-0.5, 0.5] });
const MESHES: Record<string, MeshSource> = { polygon, curved: ring, planar: square, axisymmetric: square };

// A pulse in a closed vessel. With a large `pressure` it is a blast, and the limiter has work.
export default defineScenario({ shape: "planar", pressure: 0.1 }, ({ shape, pressure }) => ({
  name: "geometry",
  mesh: MESHES[shape],
  geometry: shape === "axisymmetric" ? "axisymmetric" : "planar",
  endTime: 0.3 / Math.sqrt(1 + pressure),
  initial: ({ x, y }) => ({
    rho: 1,
    u: [0, 0, 0],
    p: 1 + pressure * exp(-100 * hypot(x - 0.7, y) ** 2),
    B: [0, 0, 0.5 * x],
  }),
  plugins: [idealMhd({ components: 3 }), slipWall({ on: "all" }), conductingWall({ on: "all" })],
}));
