// dam_break.ts
import { defineScenario, type Plugin, rectangle, slipWall } from "alfven";

/** The shallow water equations in a plane, for the depth h and the discharge m = h u. */
function shallowWater(gravity: number): Plugin<{ h: number; u: readonly number[] }> {
  return {
    name: "shallow-water",
    role: "equations",
    options: { gravity },
    system: () => ({
      variables: [
        { name: "h", total: "mass", positive: "required" },
        { name: "m", primitive: "u", components: 2 },
      ],
      flux(u, at, fx, fy) {
        const h = u[at], mx = u[at + 1], my = u[at + 2], pressure = gravity * h * h / 2;
        fx[at] = mx;
        fx[at + 1] = mx * mx / h + pressure;
        fx[at + 2] = mx * my / h;
        fy[at] = my;
        fy[at + 1] = mx * my / h;
        fy[at + 2] = my * my / h + pressure;
      },
      waveSpeed: (u, at) => Math.hypot(u[at + 1], u[at + 2]) / u[at] + Math.sqrt(gravity * u[at]),
      toPrimitive(u, at, w) {
        w[0] = u[at];
        w[1] = u[at + 1] / u[at];
        w[2] = u[at + 2] / u[at];
      },
      toConserved(w, u, at) {
        u[at] = w[0];
        u[at + 1] = w[0] * w[1];
        u[at + 2] = w[0] * w[2];
      },
      // Optional, for the entropy viscosity: the energy and its flux.
      entropy(u, at, flux) {
        const h = u[at],
          potential = gravity * h * h / 2,
          energy = (u[at + 1] ** 2 + u[at + 2] ** 2) / (2 * h) + potential;
        flux[0] = (energy + potential) * u[at + 1] / h;
        flux[1] = (energy + potential) * u[at + 2] / h;
        return energy;
      },
    }),
  };
}

export default defineScenario({
  name: "dam-break",
  mesh: rectangle({ x: [-10, 10], y: [-1, 1] }),
  nodes: 100,
  endTime: 1.5,
  initial: ({ x }) => ({ h: x < 0 ? 2 : 1, u: [0, 0] }),
  plugins: [shallowWater(9.81), slipWall({ on: "all" })],
});
