// Noh's implosion of a cold sphere, in r-z. Behind its shock, at t / 3, the density is 64.
import { compressibleEuler, defineScenario, dirichlet, type GasState, rectangle, slipWall } from "alfven";

function implosion({ x, y, t = 0 }: { x: number; y: number; t?: number }): GasState {
  const r = Math.hypot(x, y);
  if (r < t / 3) return { rho: 64, u: [0, 0], p: 64 / 3 };
  return r > 0 ? { rho: (1 + t / r) ** 2, u: [-x / r, -y / r], p: 1e-6 } : { rho: 1, u: [0, 0], p: 1e-6 };
}

export default defineScenario({
  name: "noh",
  mesh: rectangle({ x: [0, 1], y: [0, 1] }),
  geometry: "axisymmetric",
  nodes: 200,
  endTime: 0.6,
  initial: implosion,
  exact: implosion,
  plugins: [compressibleEuler(), slipWall({ on: "bottom" }), dirichlet({ on: ["top", "right"], values: implosion })],
});
