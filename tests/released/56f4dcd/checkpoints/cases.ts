// The scenario behind the checkpoints beside it. Each is from: alfven run cases.ts --set domain=... and the flags in
// its header, with release 56f4dcd.
import {
  box,
  conductingWall,
  defineScenario,
  dirichlet,
  gmshFile,
  idealMhd,
  interval,
  outflow,
  passiveScalar,
  rectangle,
  resistivity,
  slipWall,
  unstructuredRectangle,
} from "alfven";

const UNIT = [0, 1] as const, HOLE = { center: [0.8, 0.5], radius: 0.2, name: "post" } as const;
const DOMAINS = {
  line: () => ({ mesh: interval({ x: UNIT }), plugins: [dirichlet({ on: "left" }), outflow({ on: "right" })] }),
  square: () => ({
    mesh: rectangle({ x: UNIT, y: UNIT, periodic: ["x"] }),
    plugins: [slipWall({ on: "all" }), conductingWall({ on: "all" }), resistivity({ eta: 1e-3 })],
  }),
  hole: () => ({
    mesh: unstructuredRectangle({ x: [0, 2], y: UNIT, holes: [HOLE] }),
    plugins: [dirichlet({ on: "left" }), slipWall({ on: ["post", "bottom", "top"] }), outflow({ on: "right" })],
  }),
  cube: () => ({ mesh: box({ x: UNIT, y: UNIT, z: UNIT, periodic: ["x", "y", "z"] }), plugins: [] }),
  gmshChannel: () => ({ mesh: gmshFile("channel.msh"), plugins: [slipWall({ on: "all" })] }),
  gmshCube: () => ({ mesh: gmshFile("cube.msh"), plugins: [dirichlet({ on: "all" })] }),
};

export default defineScenario({ domain: "line" }, ({ domain }) => {
  const { mesh, plugins } = DOMAINS[domain as keyof typeof DOMAINS]();
  return {
    name: "kept",
    mesh,
    endTime: 0.05,
    initial: ({ x, y, z }) => ({
      rho: 1 + 0.2 * Math.sin(2 * Math.PI * (x + y + z)),
      u: [0.3, 0, 0],
      p: 1 + 0.1 * Math.cos(2 * Math.PI * x),
      B: [0.5, 0, 0.2 * Math.sin(2 * Math.PI * (x + y))],
      dye: 1 + Math.cos(2 * Math.PI * x),
    }),
    plugins: [idealMhd({ components: 3 }), passiveScalar("dye"), ...plugins],
  };
});
