import { defineScenario, idealMhd, interval, run, sourceTerm } from "alfven";

const cooling = sourceTerm({
  rates: ({ rho, p }) => ({ E: -100 * rho * p }),
  longestStep: ({ rho }) => 0.005 / rho, // a third of the cooling time
});
const stirring = sourceTerm({
  rates({ rho, u }, { x, t }) {
    const force = rho * Math.sin(2 * Math.PI * (x - t));
    return { m: [0, force], E: u[1] * force };
  },
});

const { summary } = await run(defineScenario({
  name: "cooling",
  mesh: interval({ x: [0, 1], periodic: ["x"] }),
  endTime: 0.05,
  initial: () => ({ rho: 1, u: [0, 0], p: 1, B: [1, 0] }),
  plugins: [idealMhd(), cooling, stirring],
}));
console.log(summary.min.p); // exp(-10 / 3)
