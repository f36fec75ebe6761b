// wave.ts
import { compressibleEuler, defineScenario, interval, noise, type Point } from "alfven";

export default defineScenario({ speed: 1, grain: 0 }, ({ speed, grain }) => {
  const density = (point: Point, t: number): number => 2 + Math.sin(2 * Math.PI * (point.x - speed * t));
  return {
    name: "wave",
    mesh: interval({ x: [0, 1], periodic: ["x"] }),
    degree: 3,
    endTime: 1,
    initial: (point) => ({ rho: density(point, 0) + grain * noise(point), u: [speed, 0], p: 1 }),
    exact: (point) => ({ rho: density(point, point.t) }),
    plugins: [compressibleEuler({ gamma: 1.4 })],
  };
});
