import type { Field, Simulation, Slot } from "../../toolkit.ts";

const HIGHEST_POWER = 8;

/** A size whose square is factor rho^densityPower speed^speedPower. */
export interface PowerLaw {
  readonly factor: number;
  readonly densityPower: number;
  readonly speedPower: number;
}

/**
 * The system's `scales` as power laws, if they are that, as those of a gas are. They can then be compiled, which is
 * several times faster than to ask for them at each node.
 */
export function powerLawsOf({ system, layout }: Simulation, density: number): PowerLaw[] | undefined {
  if (!system.scales || system.dependsOnPlace) return;
  const squares = (rho: number, speed: number, others: number): number[] =>
    system.scales!(Float64Array.from({ length: layout.width }, (_, c) => c === density ? rho : others), speed)
      .map((size) => size * size);
  const [unit, denser, faster] = [squares(1, 1, 1), squares(2, 1, 1), squares(1, 2, 1)];
  const laws = unit.map((factor, k) => ({
    factor,
    densityPower: Math.round(Math.log2(denser[k] / factor)),
    speedPower: Math.round(Math.log2(faster[k] / factor)),
  }));
  const holds = ([rho, speed, others]: number[]): boolean =>
    squares(rho, speed, others).every((square, k) => {
      const { factor, densityPower: a, speedPower: b } = laws[k];
      return Math.min(a, b) >= 0 && a + b <= HIGHEST_POWER &&
        Math.abs(square / (factor * rho ** a * speed ** b) - 1) < 1e-12;
    });
  return [[3e-7, 7e5, -1e3], [7e6, 3e-6, 1e-4], [5e-8, 3e-7, 1e5], [3e7, 7e6, 0]].every(holds) ? laws : undefined;
}

/**
 * Prepares to set `squares` to the squared natural size of each variable, for a node's gas at the density in component 0
 * of `densities` and at one of `speeds`. For a system that states no sizes, they come from the variable and its flux.
 */
export function sizeMeter(
  sim: Simulation,
  slots: readonly Slot[],
  density: number,
): (squares: Field, densities: Field, speeds: Float64Array) => void {
  const { system, state: { data: u, stride }, space: { owned } } = sim, state = new Float64Array(sim.layout.width);
  /** A momentum at rest has no size of its own, but its flux over the wave speed has. */
  function fromFlux(node: number, factor: number): number[] {
    const speed = sim.waveSpeed.data[node] || Infinity;
    return slots.map(({ offset, components }) => {
      let own = 0, carried = 0;
      for (let c = node * stride + offset, end = c + components; c < end; c++) {
        own += u[c] * u[c];
        for (const { data } of sim.flux()) carried += data[c] * data[c];
      }
      return factor * Math.sqrt(Math.max(own, carried / speed ** 2));
    });
  }
  return (squares, densities, speeds) => {
    for (let node = 0, at = 0; node < owned; node++, at += stride) {
      const factor = densities.data[node * densities.stride] / u[at + density];
      for (let c = 0; c < state.length; c++) state[c] = factor * u[at + c];
      const sizes = system.scales ? system.scales(state, speeds[node]) : fromFlux(node, factor);
      for (let k = 0; k < slots.length; k++) squares.data[node * squares.stride + k] = sizes[k] * sizes[k];
    }
  };
}
