// Every term that can be split off, at once, in a closed domain. It is a module so that threads and resumes can load it.
import {
  box,
  conduction,
  defineScenario,
  disc,
  hall,
  idealMhd,
  interval,
  passiveScalar,
  rectangle,
  resistivity,
  shearViscosity,
  slipWall,
  sourceTerm,
} from "alfven";

const { exp } = Math, UNIT = [0, 1];
export const SHAPES = {
  line: { mesh: interval({ x: UNIT }) },
  square: { mesh: rectangle({ x: UNIT, y: UNIT }) },
  cube: { mesh: box({ x: UNIT, y: UNIT, z: UNIT, periodic: ["z"] }) },
  disc: { mesh: disc({ radius: 1 }) },
  "r-z": { mesh: rectangle({ x: UNIT, y: UNIT, periodic: ["y"] }), geometry: "axisymmetric" },
};

export default defineScenario({ shape: "square" }, ({ shape }) => ({
  name: "stiff",
  ...SHAPES[shape],
  endTime: 0.04,
  initial({ x, y }) {
    const hump = exp(-20 * ((x - 0.5) ** 2 + (shape === "line" ? 0 : y - 0.5) ** 2));
    return {
      rho: 1 + 0.3 * hump,
      u: [0, 0, 0.2 * x * hump],
      p: 1 + 0.3 * hump,
      B: [0, 0, x * (1 + hump / 4)],
      dye: hump,
    };
  },
  plugins: [
    idealMhd({ components: 3 }),
    conduction({ parallel: ({ p, rho }) => 0.2 * (p / rho) ** 2.5, perpendicular: 0.05 }),
    resistivity({ eta: ({ t }) => 0.1 + t, stepping: "split" }),
    shearViscosity({ mu: 0.1, stepping: "split" }),
    hall({ length: 0.1, stepping: "split" }),
    passiveScalar("dye", { diffusivity: 0.1 }),
    sourceTerm({ rates: ({ dye }) => ({ dye: -1e3 * Math.max(0, dye - 0.5) }) }),
    slipWall({ on: "all" }),
  ],
}));
