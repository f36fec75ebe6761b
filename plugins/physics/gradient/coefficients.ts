// A coefficient that depends on the place alone is evaluated once, at the quadrature points, which keeps a jump between
// two cells sharp. Any other is evaluated at the nodes, whose states are positive, and interpolated.
import { type Point, quote, reduceNumber, rules, type Simulation } from "../../../toolkit.ts";
import { type NodeView, NotANumber } from "../named_state.ts";
import { checkedProfile } from "../requirements.ts";
import type { Coefficient } from "./law.ts";

type Given = (state: object, point?: object) => number;

export interface Coefficients {
  readonly constants: Readonly<Record<string, number>>;
  readonly profiles: Readonly<Record<string, (point: Point) => number>>;
  /** Each gives its value at the node that the view shows. */
  readonly varying: Readonly<Record<string, () => number>>;
}

/** A function of one argument may have a second with a default, which must be left to it. */
export function callCoefficient(given: Coefficient | Given, state: object, point: object): number {
  if (typeof given === "number") return given;
  return given.length > 1 ? (given as Given)(state, point) : (given as Given)(state);
}

/** Whether it asks for the time or the state at any node. Every rank must call it. */
function varies(sim: Simulation, given: Given): boolean {
  const probe = { x: 0, y: 0, z: 0 };
  let asks = false;
  for (const name of ["t", ...sim.layout.slots.map(({ primitive }) => primitive)]) {
    Object.defineProperty(probe, name, { configurable: true, get: () => void (asks = true) });
  }
  for (let node = 0; node < sim.space.total && !asks; node++) {
    try {
      callCoefficient(given, Object.assign(probe, sim.point(node)), probe);
    } catch {
      // A fault shows, with its place, when the function is put to use.
    }
  }
  return reduceNumber(sim.comm, Number(asks), "max") > 0;
}

/** What a user's function has returned at a node, if it is finite and not negative. */
export function checkedCoefficient(value: unknown): number {
  if (typeof value === "number" && value >= 0 && value < Infinity) return value;
  throw new NotANumber(`returned ${quote(value)}, which must be ${rules.nonNegative.expected}.`);
}

function atNode({ state, point }: NodeView, given: Given): () => number {
  const both = Object.assign(Object.create(state), point);
  return () => {
    both.x = point.x, both.y = point.y, both.z = point.z, both.t = point.t;
    return checkedCoefficient(callCoefficient(given, both, point));
  };
}

/** Sorts a law's coefficients by what they depend on. Every rank must call it. */
export function sortCoefficients(
  sim: Simulation,
  view: NodeView,
  all: Readonly<Record<string, Coefficient>>,
): Coefficients {
  const constants: Record<string, number> = {}, profiles: Record<string, (point: Point) => number> = {};
  const varying: Record<string, () => number> = {};
  for (const [name, given] of Object.entries(all) as [string, number | Given][]) {
    if (typeof given === "number") constants[name] = given;
    else if (varies(sim, given)) varying[name] = atNode(view, given);
    else profiles[name] = checkedProfile(sim, name, (point) => callCoefficient(given, point, point), rules.nonNegative);
  }
  return { constants, profiles, varying };
}
