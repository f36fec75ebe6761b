// Equilibria, and disturbances of them. It is a module so that threads and resumes can load it.
import {
  compressibleEuler,
  defineScenario,
  dirichlet,
  type GasState,
  gravity,
  idealMhd,
  interval,
  type MhdState,
  outflow,
  type Plugin,
  type Point,
  rectangle,
  type Scenario,
  type ScenarioDefinition,
  slipWall,
  unstructuredRectangle,
} from "alfven";

const { cos, exp, hypot, PI, sin, sqrt } = Math;
const GAMMA = 5 / 3, HEIGHT = 20;

const air = (height: number): GasState => ({ rho: exp(-height), u: [0, 0], p: exp(-height) });

/** An isothermal atmosphere, twenty scale heights tall. */
export const TALL: ScenarioDefinition<Plugin[], GasState> = {
  name: "tall",
  mesh: rectangle({ x: [0, 2.5], y: [0, HEIGHT], periodic: ["x"] }),
  nodes: 24,
  endTime: 20,
  initial: ({ y }) => air(y),
  equilibrium: ({ y }) => air(y),
  plugins: [compressibleEuler({ gamma: GAMMA }), gravity({ g: [0, -1] }), slipWall({ on: "all" })],
};

function dipole({ x, y }: Point): MhdState {
  const r4 = (x * x + y * y) ** 2;
  return { rho: 1, u: [0, 0], p: 1, B: [20 * x * y / r4, 10 * (y * y - x * x) / r4] };
}

/** A line dipole round a star, with a beta of 0.02 at the surface. */
export const DIPOLE: ScenarioDefinition<Plugin[], MhdState> = {
  name: "dipole",
  mesh: unstructuredRectangle({
    x: [-5, 5],
    y: [-5, 5],
    holes: [{ center: [0, 0], radius: 1, name: "star", refinement: 3 }],
  }),
  nodes: 40,
  endTime: 1,
  initial: dipole,
  equilibrium: dipole,
  plugins: [idealMhd(), dirichlet({ on: "star" }), outflow({ on: ["left", "right", "top", "bottom"] })],
};

/**
 * A packet of sound of amplitude 1e-6 that starts two scale heights up. In linear theory u exp(-h / 2) is a sum of sines,
 * each with omega^2 = gamma (k^2 + 1 / 4). By the end its upper half has climbed more than ten scale heights.
 */
export function climbingWave(dimension: number): Scenario {
  const modes = Array.from({ length: 60 }, (_, n) => {
    const k = (n + 1) * PI / HEIGHT;
    return { k, omega: sqrt(GAMMA * (k * k + 1 / 4)), size: 2 * sqrt(PI) / HEIGHT * exp(-k * k / 4) * sin(2 * k) };
  });
  const speed = (h: number, t: number): number =>
    1e-6 * exp(h / 2 - 1) * modes.reduce((sum, { k, omega, size }) => sum + size * sin(k * h) * cos(omega * t), 0);
  const heightOf = ({ x, y }: Point): number => dimension === 1 ? x : y,
    up = (size: number): number[] => dimension === 1 ? [size, 0] : [0, size];
  return defineScenario({
    ...TALL,
    mesh: dimension === 1 ? interval({ x: [0, HEIGHT] }) : TALL.mesh,
    nodes: dimension === 1 ? 192 : TALL.nodes,
    endTime: 8.5,
    initial: (point) => ({ ...air(heightOf(point)), u: up(speed(heightOf(point), 0)) }),
    equilibrium: (point) => air(heightOf(point)),
    exact: (point) => ({ u: up(speed(heightOf(point), point.t)) }),
    plugins: [compressibleEuler({ gamma: GAMMA }), gravity({ g: up(-1) }), slipWall({ on: "all" })],
  });
}

/** A hot disc in the atmosphere, with `pressure` times its own. */
export default defineScenario({ pressure: 100, height: 3 }, ({ pressure, height }) => ({
  ...TALL,
  endTime: 1,
  initial: ({ x, y }) => ({ ...air(y), p: exp(-y) * (hypot(x - 1.25, y - height) < 0.4 ? pressure : 1) }),
}));
