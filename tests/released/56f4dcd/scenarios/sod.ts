import { compressibleEuler, defineScenario, dirichlet, type GasState, interval, strip } from "alfven";

const GAMMA = 1.4;
const LEFT = { rho: 1, u: [0, 0], p: 1 }, RIGHT = { rho: 0.125, u: [0, 0], p: 0.1 };
const SOUND = Math.sqrt(GAMMA * LEFT.p / LEFT.rho);

/** The state in the rarefaction where the gas has reached a velocity. */
function expanded(velocity: number): GasState {
  const rho = LEFT.rho * (1 - (GAMMA - 1) / 2 * velocity / SOUND) ** (2 / (GAMMA - 1));
  return { rho, u: [velocity, 0], p: LEFT.p * (rho / LEFT.rho) ** GAMMA };
}

/** The speed of the shock that sets the gas on the right moving at a velocity. */
function shockSpeed(velocity: number): number {
  const half = (GAMMA + 1) / 4 * velocity;
  return half + Math.sqrt(half * half + GAMMA * RIGHT.p / RIGHT.rho);
}

// The contact moves at the velocity at which the rarefaction and the shock leave the same pressure.
let contact = 0;
for (let step = SOUND; step > 1e-15; step /= 2) {
  const trial = contact + step;
  if (expanded(trial).p > RIGHT.p + RIGHT.rho * shockSpeed(trial) * trial) contact = trial;
}
const shock = shockSpeed(contact), shocked = { ...expanded(contact), rho: RIGHT.rho * shock / (shock - contact) };

function tube({ x, t = 0 }: { x: number; t?: number }): GasState {
  if (x - 0.5 >= shock * t) return RIGHT;
  if (x - 0.5 >= contact * t) return shocked;
  if (x - 0.5 <= -SOUND * t) return LEFT;
  return expanded(Math.min(contact, 2 / (GAMMA + 1) * (SOUND + (x - 0.5) / t)));
}

export default defineScenario({ interval: false }, (parameters) => ({
  name: "sod",
  description: "the shock tube of gas dynamics, with its exact solution, on a strip or on an interval",
  mesh: (parameters.interval ? interval : strip)({ x: [0, 1] }),
  nodes: 720,
  endTime: 0.2,
  initial: tube,
  exact: tube,
  plugins: [compressibleEuler({ gamma: GAMMA }), dirichlet({ on: ["left", "right"] })],
}));
