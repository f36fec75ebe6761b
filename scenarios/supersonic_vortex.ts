import { annulus, conductingWall, defineScenario, dirichlet, idealMhd, type MhdState, outflow, slipWall } from "alfven";

const gamma = 1.4;

/** Aftosmis, Gaitonde and Tavares's flow round a bend. The field, `field` / r along the flow, carries no current. */
export default defineScenario({ mach: 2.25, field: 0.3 }, ({ mach, field }) => {
  function steady({ x, y }: { x: number; y: number }): MhdState {
    const r2 = x * x + y * y, rho = (1 + (gamma - 1) / 2 * mach ** 2 * (1 - 1 / r2)) ** (1 / (gamma - 1));
    return { rho, u: [-mach * y / r2, mach * x / r2], p: rho ** gamma / gamma, B: [-field * y / r2, field * x / r2] };
  }
  return {
    name: "supersonic-vortex",
    description: "a steady magnetised flow between two curved walls, with its exact solution",
    mesh: annulus({ radii: [1, 1.384], angles: [0, Math.PI / 2] }),
    nodes: 84,
    degree: 3,
    endTime: 2,
    initial: steady,
    exact: steady,
    plugins: [
      idealMhd({ gamma }),
      dirichlet({ on: "start" }),
      outflow({ on: "end" }),
      slipWall({ on: ["inner", "outer"] }),
      conductingWall({ on: ["inner", "outer"] }),
    ],
  };
});
