import {
  defineScenario,
  dirichlet,
  gravity,
  idealMhd,
  pngWriter,
  rectangle,
  resistivity,
  shearViscosity,
} from "alfven";

const { cosh, sinh } = Math;

/** With the field and the half-width 1, mu = eta = 1 / hartmann. `exact` is the steady flow, which it nears from rest. */
export default defineScenario({ hartmann: 10, force: 0.01 }, ({ hartmann: Ha, force }) => ({
  name: "hartmann",
  description: "a force drives a viscous, resistive flow between insulating walls, across a magnetic field",
  mesh: rectangle({ x: [-1, 1], y: [-1, 1], periodic: ["x"] }),
  nodes: 48,
  degree: 3,
  endTime: 6,
  initial: () => ({ rho: 1, u: [0, 0], p: 1, B: [0, 1] }),
  exact: ({ y }) => ({
    u: [force * (cosh(Ha) - cosh(Ha * y)) / sinh(Ha), 0],
    B: [force * (sinh(Ha * y) / sinh(Ha) - y), 1],
  }),
  plugins: [
    idealMhd(),
    gravity({ g: [force, 0] }),
    shearViscosity({ mu: 1 / Ha }),
    resistivity({ eta: 1 / Ha }),
    dirichlet({ on: ["bottom", "top"], fields: ["u", "B"] }),
    pngWriter({ field: "ux" }),
  ],
}));
