// Random piecewise-constant states on random meshes, in closed domains. The default method must get through them all.
import * as fc from "fast-check";
import { box, compressibleEuler, defineScenario, idealMhd, interval, type MeshSource, noise } from "alfven";
import { passiveScalar, type Point, rectangle, run, type RunOptions, type Scenario, slipWall } from "alfven";
import { type Summary, unstructuredRectangle } from "alfven";

const LOWEST_BETA = 1e-4;
const LARGEST_DRIFT = 1e-11;
/** The share of its range by which a passive scalar may leave it. */
const SCALAR_MARGIN = 0.01;
const CROSSINGS = 3;
const AXES = ["x", "y", "z"] as const;

type Vector = readonly number[];

/** One uniform region. Its density, pressure and Mach number are powers of ten. */
interface Gas {
  readonly density: number;
  readonly pressure: number;
  readonly mach: number;
  readonly direction: Vector;
  readonly dye: number;
}

/** A periodic family of slabs, where the fraction of waves.x + phase is below `width`. B jumps along their faces. */
interface Slabs {
  readonly waves: Vector;
  readonly phase: number;
  readonly width: number;
  readonly jump: Vector;
}

/** Everything that decides a problem. */
export interface Problem {
  readonly dimension: number;
  readonly degree: number;
  readonly cells: number;
  readonly mesh: "regular" | "shaken" | "unstructured";
  readonly stretch: number;
  readonly hasWalls: boolean;
  readonly gamma: number;
  /** The power of ten of the lowest beta that the field could give, or nothing for a gas without a field. */
  readonly beta: number | null;
  readonly field: Vector;
  readonly slabs: readonly Slabs[];
  /** One for each way of being inside or outside the families of slabs. */
  readonly gases: readonly Gas[];
  readonly seed: number;
}

const between = (low: number, high: number): fc.Arbitrary<number> =>
  fc.noBias(fc.nat(1000)).map((k) => low + (high - low) * k / 1000);
const three = <T>(item: fc.Arbitrary<T>): fc.Arbitrary<T[]> => fc.array(item, { minLength: 3, maxLength: 3 });
const vector = three(between(-1, 1));
const dot = (a: Vector, b: Vector): number => a.reduce((sum, part, k) => sum + part * b[k], 0);

/** Problems in a dimension, with `nodes` across at most. */
export function problems(dimension: number, degree: number, nodes: number): fc.Arbitrary<Problem> {
  const decades = between(-3, 3), most = Math.max(2, Math.floor(nodes / degree));
  const gas = fc.record({
    density: decades,
    pressure: decades,
    mach: between(-1, 2),
    direction: vector,
    dye: between(0, 1),
  });
  const waves = three(fc.integer({ min: -1, max: 1 }));
  return fc.record({
    dimension: fc.constant(dimension),
    degree: fc.constant(degree),
    cells: fc.integer({ min: Math.max(2, most >> 1), max: most }),
    mesh: fc.constantFrom("regular", "shaken", dimension === 2 ? "unstructured" : "shaken"),
    stretch: between(0.3, 3),
    hasWalls: fc.boolean(),
    gamma: fc.constantFrom(1.1, 1.4, 5 / 3, 2),
    beta: fc.option(between(Math.log10(LOWEST_BETA), 1), { freq: 4 }),
    field: vector,
    slabs: three(fc.record({ waves, phase: between(0, 1), width: between(0.1, 0.9), jump: vector })),
    gases: fc.array(gas, { minLength: 8, maxLength: 8 }),
    seed: fc.nat(1e6),
  });
}

/** A unit box with its inner vertices shaken, if asked, and then stretched along x. */
function meshOf({ dimension: d, cells, mesh: kind, stretch, hasWalls, seed }: Problem): MeshSource {
  const x = [0, 1] as const, periodic = (hasWalls ? [] : AXES.slice(0, d)) as "x"[];
  const plane = kind === "unstructured" && cells > 3 ? unstructuredRectangle : rectangle;
  const source = d === 1
    ? interval({ x, periodic })
    : d === 2
    ? plane({ x, y: x, periodic })
    : box({ x, y: x, z: x, periodic });
  return {
    description: {},
    async build(request) {
      const mesh = await source.build(request), reach = kind === "shaken" ? 0.4 / (d * cells) : 0;
      const vertices = mesh.vertices.map((place, k) => {
        const isInner = mesh.vertices.subarray(k - k % d, k - k % d + d).every((x) => x > 0 && x < 1);
        return (place + (isInner ? reach * noise({ x: k, y: 0, z: 0 }, seed) : 0)) * (k % d ? 1 : stretch);
      });
      return { ...mesh, vertices };
    },
  };
}

/** The problem as a scenario, which ends when the fastest wave has crossed the domain a few times. */
export function scenarioOf(problem: Problem): Scenario {
  const { dimension: d, gamma, stretch, hasWalls, beta } = problem;
  const gases = problem.gases.map(({ density, pressure, mach, direction, dye }) => {
    const rho = 10 ** density, p = 10 ** pressure, speed = 10 ** mach * Math.sqrt(gamma * p / rho);
    return { rho, p, u: direction.map((part) => speed * part / Math.sqrt(3)), dye };
  });
  // Walls hold their energy only if the field does not thread them, so there it has no part along the mesh.
  const allowed = (field: Vector): Vector => field.map((part, k) => hasWalls && k < d ? 0 : part);
  const slabs = problem.slabs.map(({ waves, jump, ...rest }) => {
    const normal = waves.map((count, k) => k >= d ? 0 : k === 0 ? count / stretch : count);
    const across = dot(allowed(jump), normal) / (dot(normal, normal) || 1);
    return { ...rest, normal, jump: allowed(jump).map((part, k) => part - across * normal[k]) };
  });
  const fields = gases.map((_, region) =>
    allowed(problem.field).map((part, k) => slabs.reduce((sum, { jump }, s) => sum + (region >> s & 1) * jump[k], part))
  );
  const lowest = Math.min(...gases.map(({ p }, region) => 2 * p / dot(fields[region], fields[region])));
  const strength = beta === null || lowest === Infinity ? 0 : Math.sqrt(lowest / 10 ** beta);
  const states = gases.map((gas, region) =>
    strength ? { ...gas, B: fields[region].map((part) => strength * part) } : gas
  );
  const speeds = gases.map(({ rho, p, u }, region) =>
    Math.hypot(...u) + Math.sqrt((gamma * p + strength ** 2 * dot(fields[region], fields[region])) / rho)
  );
  const regionAt = ({ x, y, z }: Point): number =>
    slabs.reduce(
      (region, { normal, phase, width }, s) => region + (Number((9 + dot(normal, [x, y, z]) + phase) % 1 < width) << s),
      0,
    );
  const samples = Array.from(
    { length: 200 },
    (_, k) => AXES.map((_, axis) => (1 + noise({ x: k, y: axis, z: 0 })) / 2),
  );
  return defineScenario({
    name: "random",
    mesh: meshOf(problem),
    nodes: problem.cells * problem.degree,
    degree: problem.degree,
    endTime: CROSSINGS * Math.min(1, stretch) /
      Math.max(...samples.map(([x, y, z]) => speeds[regionAt({ x: x * stretch, y, z })])),
    initial: (point) => states[regionAt(point)] as never,
    plugins: [
      (strength ? idealMhd : compressibleEuler)({ gamma, components: 3 }),
      passiveScalar("dye"),
      ...hasWalls ? [slipWall({ on: "all", suddenStart: true })] : [],
    ],
  });
}

/** Runs a problem. Throws unless it finishes, stays positive, conserves and keeps its dye within bounds. */
export async function solve(problem: Problem, options: RunOptions = {}): Promise<Summary> {
  const { summary, fields } = await run(scenarioOf(problem), options), dyes = problem.gases.map(({ dye }) => dye);
  const { status, min, drift } = summary, [least, most] = [Math.min(...dyes), Math.max(...dyes)];
  const margin = SCALAR_MARGIN * (most - least);
  if (status !== "finished" || !(min.rho > 0 && min.p > 0)) throw new Error(`${status}, with ${JSON.stringify(min)}`);
  if (!Object.values(drift).every((change) => change < LARGEST_DRIFT)) {
    throw new Error(`drift ${JSON.stringify(drift)}`);
  }
  const stray = fields.dye.data.find((dye) => !(dye >= least - margin && dye <= most + margin));
  if (stray !== undefined) throw new Error(`dye ${stray} is outside ${least} to ${most}`);
  return summary;
}
