import assert from "node:assert/strict";
import { compressibleEuler, defineScenario, idealMhd, type System } from "alfven";
import { assertClose, random, unitMesh } from "../../numerics/fem/fixtures.ts";

const PLACE = new Float64Array(3);

function fluxOf(system: System, state: Float64Array): Float64Array[] {
  const flux = [0, 1, 2].map(() => new Float64Array(state.length));
  system.flux(state, 0, flux[0], flux[1], flux[2], PLACE);
  return flux;
}

/** Checks dq = eta' df, which makes eta an entropy with the flux q, for changes of the given components. */
function assertEntropyPair(system: System, state: Float64Array, axis: number, components: number[]): void {
  const slope = (c: number, of: (u: Float64Array) => number) =>
    (of(state.with(c, state[c] + 1e-5)) - of(state.with(c, state[c] - 1e-5))) / 2e-5;
  const flux = new Float64Array(3), entropy = (u: Float64Array) => system.entropy!(u, 0, flux, PLACE);
  for (const c of components) {
    const chained = state.reduce(
      (sum, _, k) => sum + slope(k, entropy) * slope(c, (u) => fluxOf(system, u)[axis][k]),
      0,
    );
    assertClose([slope(c, (u) => (entropy(u), flux[axis]))], [chained], 1e-7);
  }
}

for (const [dimension, components] of [[1, 2], [1, 3], [2, 2], [2, 3], [3, 3]] as const) {
  const [euler, mhd] = [compressibleEuler, idealMhd].map((gas) => gas({ gamma: 1.4, components }).system!(dimension));
  const width = 2 + components;
  const stateOf = (system: System, length: number) => {
    const state = new Float64Array(length);
    const w = state.map((_, c) => random(c, dimension) + (c === 0 || c === width - 1 ? 1.5 : 0));
    system.toConserved!(w, state, 0);
    return { state, w };
  };

  Deno.test(`${dimension}D, ${components} components: the Euler equations are MHD without a field`, () => {
    const { state, w } = stateOf(euler, width), back = new Float64Array(width);
    const padded = Float64Array.of(...state, ...new Array(components).fill(0));
    euler.toPrimitive!(state, 0, back);
    assertClose(back, w, 1e-14);
    fluxOf(mhd, padded).forEach((flux, axis) => assertClose(fluxOf(euler, state)[axis], flux.slice(0, width), 1e-14));
    const speed = Math.hypot(...w.subarray(1, width - 1)) + Math.sqrt(1.4 * w[width - 1] / w[0]);
    assertClose([euler.waveSpeed(state, 0, PLACE)], [speed], 1e-14);
  });

  Deno.test(`${dimension}D, ${components} components: smooth flow conserves the entropy of both gases`, () => {
    for (const [system, length] of [[euler, width], [mhd, width + components]] as const) {
      const { state } = stateOf(system, length);
      // The field along an axis cannot vary along it alone.
      for (let axis = 0; axis < dimension; axis++) {
        assertEntropyPair(system, state, axis, [...state.keys()].filter((c) => c !== width + axis));
      }
    }
  });
}

Deno.test("the Euler equations refuse bad options, and type the initial state", () => {
  assert.throws(() => compressibleEuler({ gamma: 1 }), /"gamma" must be a number above 1/);
  assert.throws(() => compressibleEuler({ components: 2 }).system!(3), /needs components: 3/);
  const common = { name: "typed", mesh: unitMesh(1, true), endTime: 1, plugins: [compressibleEuler()] } as const;
  // @ts-expect-error: the pressure is missing.
  defineScenario({ ...common, initial: () => ({ rho: 1, u: [0, 0] }) });
});
