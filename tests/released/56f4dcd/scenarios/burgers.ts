import { defineScenario, rectangle, scalarLaw } from "alfven";

const { PI, round, sin } = Math;

/** Along the diagonal s = x + y the law is q_t + (q^2)_s = 0: a sine that breaks at t = 1 / (4 pi) and drifts. */
function wave({ x, y, t = 0 }: { x: number; y: number; t?: number }): { q: number } {
  const drifted = x + y - t, s = drifted - round(drifted);
  // The characteristic through s starts on the same side of the shock, which stands at s = 1/2.
  let low = 0, high = 0.5;
  for (let halvings = 0; halvings < 45; halvings++) {
    const foot = (low + high) / 2;
    if (foot + 2 * t * sin(2 * PI * foot) < Math.abs(s)) low = foot;
    else high = foot;
  }
  return { q: 0.5 + Math.sign(s) * sin(2 * PI * low) };
}

export default defineScenario({
  name: "burgers",
  description: "a scalar wave that steepens into an oblique shock, with an exact solution",
  mesh: rectangle({ x: [0, 1], y: [0, 1], periodic: ["x", "y"] }),
  nodes: 120,
  endTime: 0.2,
  initial: wave,
  exact: wave,
  plugins: [scalarLaw({ flux: (q) => [q * q / 2, q * q / 2], speed: (q) => [q, q] })],
});
