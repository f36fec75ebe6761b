import { defineScenario, hall, idealMhd, interval, type MhdState, pngWriter } from "alfven";

const { cos, hypot, PI, sin } = Math, K = 2 * PI;

/** A circularly polarised wave along B, which is exact at any amplitude. `ionCyclotron` takes the slow branch. */
export default defineScenario(
  { length: 0.2, amplitude: 0.1, ionCyclotron: false },
  ({ length, amplitude, ionCyclotron }) => {
    // omega = k vA (sqrt(1 + (k l / 2)^2) +- k l / 2), and the two branches turn in opposite senses.
    const sense = ionCyclotron ? 1 : -1, omega = K * (hypot(1, K * length / 2) - sense * K * length / 2);
    function exact({ x, t = 0 }: { x: number; t?: number }): MhdState {
      const phase = K * x - omega * t, By = amplitude * cos(phase), Bz = sense * amplitude * sin(phase);
      return { rho: 1, u: [0, -K / omega * By, -K / omega * Bz], p: 1, B: [1, By, Bz] };
    }
    return {
      name: "whistler",
      description: "one period of a whistler, which the Hall term makes faster than an Alfven wave",
      mesh: interval({ x: [0, 1], periodic: ["x"] }),
      nodes: 24,
      degree: 3,
      endTime: 2 * PI / omega,
      initial: exact,
      exact,
      plugins: [idealMhd({ components: 3 }), hall({ length }), pngWriter({ field: "By" })],
    };
  },
);
