import {
  checkOptions,
  describePlace,
  type Hooks,
  InputError,
  messageOf,
  type Plugin,
  type Point,
  quote,
  reduceNumber,
  rules,
  type Simulation,
  statisticsMeter,
  type System,
  type Variable,
} from "../../toolkit.ts";

/** The unknown of a scalar conservation law. */
export interface ScalarState {
  /** Its value. */
  q: number;
}

/** Options of {@linkcode scalarLaw}. */
export interface ScalarLawOptions {
  /** The flux f(q), with an entry for each axis. On an interval a number will do. */
  flux(q: number, point: Point): number | readonly number[];
  /** The derivative f'(q), or a bound on its length. Without it the flux is differentiated numerically. */
  speed?(q: number, point: Point): number | readonly number[];
  /** Says that q must stay above zero, so that the limiter keeps it there. */
  positive?: boolean;
}

type Range = readonly [lowest: number, highest: number];

/** The step of the numerical derivative, as a share of the size of q. */
const DIFFERENCE_STEP = 1e-4;
/** The parts into which the range of q is cut in the search for peaks of the speed. */
const SAMPLES = 32;
/** The search is repeated when q has left the searched range by this share of it. */
const RANGE_SLACK = 0.1;

function along(vector: number | readonly number[], axis: number): number {
  return typeof vector === "number" ? vector : vector[axis];
}

class ScalarSystem implements System {
  readonly variables: Variable[];
  readonly dependsOnPlace = true;
  /** The values that q has had. It gives the numerical derivative a step in the units of q. */
  range: Range = [0, 0];
  /** At each node, the highest local maximum of the speed within the range. A convex flux has none. */
  #peaks = new Float64Array(0);
  readonly #point = { x: 0, y: 0, z: 0 };

  constructor(readonly law: ScalarLawOptions, readonly dimension: number) {
    this.variables = [{ name: "q", total: "mass", positive: law.positive ? "expected" : undefined }];
  }

  flux(u: Float64Array, at: number, fx: Float64Array, fy: Float64Array, fz: Float64Array, place: Float64Array): void {
    const flux = this.law.flux(u[at], this.#pointAt(place));
    fx[at] = along(flux, 0);
    if (this.dimension > 1) fy[at] = along(flux, 1);
    if (this.dimension > 2) fz[at] = along(flux, 2);
  }

  // A scalar has no hoop terms.
  hoop(): void {}

  // Between two nodal values the speed is largest at one of them or at a peak, so this bounds it on a whole cell.
  waveSpeed(u: Float64Array, at: number, place: Float64Array): number {
    return Math.max(this.#speed(u[at], this.#pointAt(place)), this.#peaks[at] ?? 0);
  }

  /** Takes a new range, and finds the peaks in it. */
  survey(sim: Simulation, range: Range): void {
    const [lowest, highest] = this.range = range, { stride, data } = sim.state, gap = (highest - lowest) / SAMPLES;
    if (this.#peaks.length === 0) this.#peaks = new Float64Array(data.length);
    for (let node = 0; node < sim.space.total; node++) {
      const point = sim.point(node);
      let before = Infinity, here = this.#speed(lowest, point), peak = 0;
      for (let k = 1; k <= SAMPLES; k++) {
        const next = this.#speed(lowest + k * gap, point);
        if (here > before && here >= next && here > peak) peak = here;
        before = here;
        here = next;
      }
      this.#peaks[node * stride] = peak;
    }
  }

  #speed(q: number, point: Point): number {
    const { law, range, dimension } = this;
    let square = 0;
    if (law.speed) {
      const slope = law.speed(q, point);
      if (typeof slope === "number") return Math.abs(slope);
      for (let axis = 0; axis < dimension; axis++) square += slope[axis] ** 2;
      return Math.sqrt(square);
    }
    // A flux such as q^1.5 does not exist below zero, so the difference never reaches across it.
    const step = DIFFERENCE_STEP * (Math.max(Math.abs(q), -range[0], range[1]) || 1);
    const from = q >= 0 && q < step ? q : q - step, low = law.flux(from, point), high = law.flux(q + step, point);
    for (let axis = 0; axis < dimension; axis++) square += (along(high, axis) - along(low, axis)) ** 2;
    return Math.sqrt(square) / (q + step - from);
  }

  #pointAt(place: Float64Array): Point {
    const point = this.#point;
    point.x = place[0];
    if (this.dimension > 1) point.y = place[1];
    if (this.dimension > 2) point.z = place[2];
    return point;
  }
}

/** Refuses a flux or speed that does not give a finite number for each axis. */
function checkLaw(law: ScalarLawOptions, q: number, point: Point, dimension: number): void {
  for (const name of ["flux", "speed"] as const) {
    if (!law[name]) continue;
    const where = (): string => `"${name}" for q = ${q} at ${describePlace(Object.values(point).slice(0, dimension))}`;
    let value: number | readonly number[];
    try {
      value = law[name](q, point);
    } catch (error) {
      throw new InputError(`${where()} threw: ${messageOf(error)}`);
    }
    const isFit = Array.isArray(value)
      ? value.length >= dimension && value.every(Number.isFinite)
      : Number.isFinite(value) && (dimension === 1 || name === "speed");
    if (isFit) continue;
    throw new InputError(`${where()} is ${quote(value)}. Return a list of ${dimension} finite numbers, one an axis.`);
  }
}

function initialRange(sim: Simulation, law: ScalarLawOptions): Range {
  const { space: { owned, dimension }, layout, comm } = sim, w = new Float64Array(layout.width);
  let lowest = Infinity, highest = -Infinity;
  for (let node = 0; node < owned; node++) {
    const point = sim.point(node);
    try {
      layout.read(sim.scenario.initial(point), w, "The initial state", [point.x]);
    } catch {
      // Setting the initial state comes next, and reports this with its place.
      break;
    }
    checkLaw(law, w[0], point, dimension);
    lowest = Math.min(lowest, w[0]);
    highest = Math.max(highest, w[0]);
  }
  const range = [reduceNumber(comm, lowest, "min"), reduceNumber(comm, highest, "max")] as const;
  return range[0] <= range[1] ? range : [0, 0];
}

/** Keeps the system's range up to date, as an inflow or a source may widen it. */
function rangeKeeper(sim: Simulation): Hooks {
  const system = sim.system as ScalarSystem, measure = statisticsMeter(sim.operators, sim.state);
  system.survey(sim, initialRange(sim, system.law));
  return {
    beforeStep() {
      const { lowest: [lowest], highest: [highest] } = measure(sim.state), [from, to] = system.range;
      if (Math.max(from - lowest, highest - to) <= RANGE_SLACK * (to - from)) return;
      system.survey(sim, [Math.min(from, lowest), Math.max(to, highest)]);
      sim.measureWaves();
    },
    save: () => system.range,
    restore: (range) => system.survey(sim, range as Range),
  };
}

/** The conservation law dq/dt + div f(q, x) = 0, with the user's flux, convex or not. */
export function scalarLaw(options: ScalarLawOptions): Plugin<ScalarState> {
  const allowed = { flux: rules.function, speed: rules.function, positive: rules.boolean };
  checkOptions("scalarLaw", options, allowed, ["flux"]);
  return {
    name: "scalar-law",
    role: "equations",
    remeshable: true,
    options,
    system: (dimension) => new ScalarSystem(options, dimension),
    setup: rangeKeeper,
  };
}
