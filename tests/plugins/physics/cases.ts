// Problems with known answers, shared by the quick tests and the convergence studies in tests/extras.
import assert from "node:assert/strict";
import {
  box,
  defineScenario,
  dirichlet,
  gravity,
  idealMhd,
  interval,
  type MhdState,
  passiveScalar,
  type PointInTime,
  rectangle,
  resistivity,
  run,
  type RunOptions,
  type RunResult,
  type Scenario,
  shearViscosity,
  slipWall,
  sourceTerm,
} from "alfven";
import type { MeshSource } from "../../../numerics/mesh/mesh.ts";

const { cos, exp, log, PI, sin, sqrt } = Math;
const K = 2 * PI, UNIT = [0, 1] as const;

export const DEGREES = [1, 2, 3];
/** By degree, the least rate that counts as full order. Even degrees lose one order on waves. */
export const FULL_ORDER: Readonly<Record<number, number>> = { 1: 1.8, 2: 1.8, 3: 3.5 };

export function assertAtLeast(rates: readonly number[], least: number, what: string): void {
  assert.ok(rates.every((rate) => rate >= least), `${what}: the rates ${rates.join(", ")} should reach ${least}`);
}

/** The periodic unit interval, square or cube. */
export function torus(dimension: number): MeshSource {
  if (dimension === 1) return interval({ x: UNIT, periodic: ["x"] });
  if (dimension === 2) return rectangle({ x: UNIT, y: UNIT, periodic: ["x", "y"] });
  return box({ x: UNIT, y: UNIT, z: UNIT, periodic: ["x", "y", "z"] });
}

/** One component of a result at every point. */
export function column({ fields }: RunResult, name: string, component = 0): number[] {
  const field = fields[name], indices = field.dimension > 1 ? [component] : [];
  return Array.from({ length: field.shape[0] }, (_, point) => field.get(point, ...indices));
}

/** The L1 errors of some fields at two sizes: the finer one's, and the rates. */
export async function convergence(
  scenario: Scenario | string,
  sizes: readonly number[],
  fields: readonly string[],
  options: RunOptions,
): Promise<{ errors: number[]; rates: number[] }> {
  const rows: number[][] = [];
  for (const nodes of sizes) {
    const { errors } = (await run(scenario, { threads: 1, ...options, nodes })).summary;
    rows.push(fields.map((name) => errors![name].L1));
  }
  return { errors: rows[1], rates: rows[1].map((fine, k) => log(rows[0][k] / fine) / log(sizes[1] / sizes[0])) };
}

/** Decays a weak wave of B or u along (1, 1, 1) by about 1/e. Gives the rate over the exact one, and the drift. */
export async function decay(
  field: "B" | "u",
  dimension: number,
  options: RunOptions,
): Promise<{ ratio: number; drift: number }> {
  const amplitude = 1e-3, diffusivity = 0.05, rho = 2, rate = diffusivity * dimension * K * K;
  const across = dimension === 1 ? [0, 1] : [sqrt(0.5), -sqrt(0.5), 0].slice(0, dimension), zero = across.map(() => 0);
  const result = await run(
    defineScenario({
      name: "decay",
      mesh: torus(dimension),
      endTime: 1 / rate,
      initial: ({ x, y, z }) => (
        { rho, p: 1, u: zero, B: zero, [field]: across.map((part) => part * amplitude * cos(K * (x + y + z))) }
      ),
      plugins: [
        idealMhd(),
        field === "B" ? resistivity({ eta: diffusivity }) : shearViscosity({ mu: rho * diffusivity }),
      ],
    }),
    options,
  );
  let overlap = 0, norm = 0;
  column(result, field, 1).forEach((value, point) => {
    let phase = 0;
    for (let axis = 0; axis < dimension; axis++) phase += K * result.points.get(point, axis);
    overlap += value * cos(phase);
    norm += across[1] * amplitude * cos(phase) ** 2;
  });
  return { ratio: -log(overlap / norm), drift: Math.abs(result.summary.drift.energy) };
}

/** A wave of density, pressure and dye in a uniform flow and field, held to its course by a source. */
export function manufactured(dimension: number): Scenario {
  const gamma = 1.4, u = [0.5, 0.25, -0.25], B = [0.3, 0.2, 0.1], kinetic = Math.hypot(...u) ** 2 / 2;
  const along = u.map((_, axis) => axis < dimension ? 1 : 0), flow = u.reduce((sum, v, k) => sum + v * along[k], 0);
  const phase = ({ x, y, z, t }: PointInTime): number => K * (x + y + z - 2 * t);
  function exact(point: PointInTime): MhdState & { dye: number } {
    const rho = 2 + 0.3 * sin(phase(point));
    return { rho, u, p: 1 + 0.2 * cos(phase(point)), B, dye: (1 + 0.5 * cos(phase(point))) / rho };
  }
  const source = sourceTerm({
    rates(state, point) {
      const rho = (flow - 2) * 0.3 * K * cos(phase(point)), slope = -K * sin(phase(point));
      // The last term vanishes for the exact solution, and makes the source depend on the state.
      const heat = 0.2 * slope * (gamma * flow - 2) / (gamma - 1) + (1 + 0.2 * cos(phase(point)) - state.p);
      const m = u.map((v, k) => v * rho + along[k] * 0.2 * slope);
      return { rho, m, E: kinetic * rho + heat, dye: (flow - 2) * 0.5 * slope };
    },
  });
  return defineScenario({
    name: "manufactured",
    mesh: torus(dimension),
    endTime: 0.1,
    initial: (point) => exact({ ...point, t: 0 }),
    exact,
    plugins: [idealMhd({ gamma, components: 3 }), passiveScalar("dye"), source],
  });
}

/** A helix of B or u of constant length, which decays at any amplitude and heats the gas evenly. */
export function helix(field: "B" | "u", dimension: number): Scenario {
  const diffusivity = 0.02, rest = [0, 0, 0], second = dimension === 1 ? [0, 1, 0] : [sqrt(0.5), -sqrt(0.5), 0];
  const first = dimension < 3 ? [0, 0, 1] : [1, 1, -2].map((part) => part / sqrt(6));
  function exact({ x, y, z, t }: PointInTime): MhdState {
    const size = exp(-diffusivity * dimension * K * K * t), phase = K * (x + y + z);
    const vector = first.map((part, k) => size * (part * cos(phase) + second[k] * sin(phase)));
    return { rho: 1, p: 1 + (1 - size * size) / 3, u: rest, B: rest, [field]: vector };
  }
  return defineScenario({
    name: "helix",
    mesh: torus(dimension),
    endTime: 0.1,
    initial: (point) => exact({ ...point, t: 0 }),
    exact,
    plugins: [
      idealMhd({ gamma: 5 / 3, components: 3 }),
      field === "B" ? resistivity({ eta: diffusivity }) : shearViscosity({ mu: diffusivity }),
    ],
  });
}

/** A weak shear wave between no-slip walls at x = 0 and 1, where its stress is largest. */
export function channel(dimension: number): Scenario {
  const mu = 0.05;
  const exact = ({ x, t }: PointInTime): MhdState => (
    { rho: 1, u: [0, 1e-6 * sin(K * x) * exp(-mu * K * K * t)], p: 1, B: [0, 0] }
  );
  return defineScenario({
    name: "channel",
    mesh: dimension === 1 ? interval({ x: UNIT }) : rectangle({ x: UNIT, y: [0, 0.25], periodic: ["y"] }),
    endTime: 0.2,
    initial: (point) => exact({ ...point, t: 0 }),
    exact,
    plugins: [idealMhd(), shearViscosity({ mu }), dirichlet({ on: "all" })],
  });
}

/** An isothermal atmosphere at rest between two walls, whose gravity grows with the height x. */
export function atmosphere(dimension: number): Scenario {
  const components = Math.max(2, dimension), zero = Array(components).fill(0), side = [0, 0.25] as const;
  const exact = ({ x }: { x: number }): MhdState => ({ rho: exp(-x - x * x), u: zero, p: exp(-x - x * x), B: zero });
  return defineScenario({
    name: "atmosphere",
    mesh: [
      interval({ x: UNIT }),
      rectangle({ x: UNIT, y: side, periodic: ["y"] }),
      box({ x: UNIT, y: side, z: side, periodic: ["y", "z"] }),
    ][dimension - 1],
    endTime: 2,
    initial: exact,
    exact,
    plugins: [idealMhd(), gravity({ g: ({ x }) => zero.with(0, -1 - 2 * x) }), slipWall({ on: "all" })],
  });
}
