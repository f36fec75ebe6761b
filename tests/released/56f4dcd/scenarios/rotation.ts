import { defineScenario, dirichlet, rectangle, scalarLaw } from "alfven";

const { abs, cos, hypot, PI, sin } = Math;
const RADIUS = 0.3;

function bodies(x: number, y: number): number {
  const cone = hypot(x, y + 0.5) / RADIUS, hump = hypot(x + 0.5, y) / RADIUS;
  if (cone < 1) return 1 - cone;
  if (hump < 1) return (1 + cos(PI * hump)) / 4;
  const isInSlot = abs(x) < 0.051 && y < 0.701;
  return hypot(x, y - 0.5) < RADIUS && !isInSlot ? 1 : 0;
}

function turned({ x, y, t = 0 }: { x: number; y: number; t?: number }): { q: number } {
  const c = cos(2 * PI * t), s = sin(2 * PI * t);
  return { q: bodies(c * x + s * y, c * y - s * x) };
}

export default defineScenario({
  name: "rotation",
  description: "a slotted cylinder, a cone and a hump carried once round a circle",
  mesh: rectangle({ x: [-1, 1], y: [-1, 1] }),
  nodes: 150,
  endTime: 1,
  initial: turned,
  exact: turned,
  plugins: [scalarLaw({ flux: (q, { x, y }) => [-2 * PI * y * q, 2 * PI * x * q] }), dirichlet({ on: "all" })],
});
