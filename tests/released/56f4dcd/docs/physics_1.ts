import {
  defineScenario,
  gravity,
  idealMhd,
  passiveScalar,
  rectangle,
  resistivity,
  run,
  shearViscosity,
  slipWall,
} from "alfven";

const plume = defineScenario({
  name: "plume",
  mesh: rectangle({ x: [0, 1], y: [0, 1], periodic: ["x"] }),
  nodes: 24,
  endTime: 0.2,
  initial: ({ x, y }) => {
    const smoke = Math.exp(-50 * ((x - 0.5) ** 2 + (y - 0.3) ** 2));
    return { rho: Math.exp(-y) * (1 - smoke / 2), u: [0, 0], p: Math.exp(-y), B: [0.1, 0], smoke };
  },
  plugins: [
    idealMhd(),
    gravity({ g: [0, -1] }),
    resistivity({ eta: 1e-3 }),
    shearViscosity({ mu: 1e-3 }),
    passiveScalar("smoke"),
    slipWall({ on: "all" }),
  ],
});

console.log((await run(plume)).summary.drift.smoke);
