import { conductingWall, defineScenario, disc, idealMhd, mapped, type MhdState, pngWriter, slipWall } from "alfven";

const { sqrt } = Math;

/** The major radius and the toroidal field there are 1. The wall is a flux surface, and `edge` the pressure on it. */
export default defineScenario(
  { minor: 0.32, elongation: 1.7, q: 1.5, edge: 0.02 },
  ({ minor, elongation: k, q, edge }) => {
    // psi = (r^2 z^2 + k^2 (r^2 - 1)^2 / 4) / (2 k q),   B = (-psi_z, psi_r, 1) / r,   p = edge + (1 + k^2) (psi_wall - psi) / (k q)
    function equilibrium({ x: r, y: z }: { x: number; y: number }): MhdState {
      const psi = ((r * z) ** 2 + (k * (r * r - 1) / 2) ** 2) / (2 * k * q), atWall = (k * minor) ** 2 / (2 * k * q);
      const B = [-r * z / (k * q), (z * z + k * k * (r * r - 1) / 2) / (k * q), 1 / r];
      return { rho: 1, u: [0, 0, 0], p: edge + (1 + k * k) * (atWall - psi) / (k * q), B };
    }
    // The wall is a circle from r = inner to outer, stretched along z by a factor that depends on r.
    const inner = sqrt(1 - 2 * minor), outer = sqrt(1 + 2 * minor);
    const circle = disc({ center: [(inner + outer) / 2, 0], radius: (outer - inner) / 2 });
    return {
      name: "solovev",
      description: "Solov'ev's tokamak equilibrium in a D-shaped wall, which should stay as it is",
      mesh: mapped(circle, ({ x: r, y }) => [r, y * k * sqrt((r + inner) * (r + outer)) / (2 * r)]),
      geometry: "axisymmetric",
      nodes: 60,
      degree: 3,
      endTime: 2,
      initial: equilibrium,
      exact: equilibrium,
      plugins: [
        idealMhd({ components: 3 }),
        slipWall({ on: "outer" }),
        conductingWall({ on: "outer", normalField: "frozen" }),
        pngWriter({ field: "p", fieldLines: true }),
      ],
    };
  },
);
