import { defaultCfl, type Plugin } from "../../toolkit.ts";
import { type IntegratorOptions, namedMethod, stepper } from "./runge_kutta.ts";
import { stabilityOf, type Tableau } from "./tableau.ts";

const CLASSICAL: Tableau = { a: [[], [1 / 2], [0, 1 / 2], [0, 0, 1]], b: [1 / 6, 1 / 3, 1 / 3, 1 / 6] };

/**
 * Six stages of order 4 whose stability polynomial ends in z^5 / 180 + z^6 / 1080. That one reaches furthest along the
 * imaginary axis, to sqrt(24). Those two terms and the eight conditions of order 4 fix the ten
 * entries. The zeros save passes over the mesh.
 */
const SIX_STAGES: Tableau = {
  a: [
    [],
    [1 / 6],
    [0, 0.1452221702039232],
    [0, 0, 0.2904443404078464],
    [0.05446319054200671, 0, 0, 0.4952023837403802],
    [0.2111130377481863, 0, 0, 0, 0.6032204516400443],
  ],
  b: [0.07383341136078159, 0, 0, 0.4852333177278442, 0, 0.4409332709113742],
};

/**
 * A guessed slope makes the method a multistep one. In steps as long as those of the six stages, the fastest waves then
 * grow if a solve leaves a twentieth of the guess's error.
 */
const LONG_STEP_TOLERANCE = 0.03;

/** The classical Runge-Kutta method of order 4: the paper's, and the default in 1D. */
export function rk4(options: IntegratorOptions = {}): Plugin {
  return namedMethod("rk4", CLASSICAL, options);
}

/**
 * The default in 2D and 3D: a method of order 4 in six stages, whose steps are at least 1.7 times as long as those of
 * {@linkcode rk4}. A step that is short enough for that method, as one that diffusion limits may be, is taken with it.
 * Unless it is given a `tolerance`, its `mass` is "corrected".
 */
export function rk46(options: IntegratorOptions = {}): Plugin {
  const mass = options?.tolerance === undefined ? "corrected" : "consistent";
  const usual = { mass, tolerance: LONG_STEP_TOLERANCE } as const;
  const plugin = namedMethod("rk46", SIX_STAGES, options, usual), classical = stabilityOf(CLASSICAL);
  return {
    ...plugin,
    stability: { waves: plugin.stability!.waves, decay: classical.decay, followsMesh: true },
    setup(sim) {
      const classicalCfl = defaultCfl(sim.space.dimension, sim.space.degree, classical);
      const choose = (dt: number): number => dt * sim.crossingRate > classicalCfl * (1 + 1e-6) ? 1 : 0;
      return {
        ...stepper(sim, [CLASSICAL, SIX_STAGES], plugin.options as Required<IntegratorOptions>, choose),
        // An initial jump sends out waves that are faster than any at the start.
        limitStep: () => sim.step === 0 ? classicalCfl / sim.crossingRate : Infinity,
      };
    },
  };
}

/** Shu and Osher's strong-stability-preserving method of order 3. */
export function ssprk3(options: IntegratorOptions = {}): Plugin {
  return namedMethod("ssprk3", { a: [[], [1], [1 / 4, 1 / 4]], b: [1 / 6, 1 / 6, 2 / 3] }, options);
}

/** Spiteri and Ruuth's strong-stability-preserving method of order 4, in five stages. */
export function ssprk54(options: IntegratorOptions = {}): Plugin {
  // The method is published as blends of forward Euler steps; each row here is such a blend of earlier rows.
  const blend = (...parts: [share: number, row: number[]][]): number[] =>
    [0, 1, 2, 3, 4].map((stage) => parts.reduce((sum, [share, row]) => sum + share * (row[stage] ?? 0), 0));
  const u1 = [0.391752226571890];
  const u2 = blend([0.555629506348765, u1], [0.368410593050371, [0, 1]]);
  const u3 = blend([0.379898148511597, u2], [0.251891774271694, [0, 0, 1]]);
  const u4 = blend([0.821920045606868, u3], [0.544974750228521, [0, 0, 0, 1]]);
  const b = blend(
    [0.517231671970585, u2],
    [0.096059710526147, u3],
    [0.386708617503269, u4],
    [1, [0, 0, 0, 0.063692468666290, 0.226007483236906]],
  );
  return namedMethod("ssprk54", { a: [[], u1, u2, u3, u4], b }, options);
}

/** The forward Euler method, of order 1. It needs viscosity everywhere, as in the paper's appendix. */
export function forwardEuler(options: IntegratorOptions = {}): Plugin {
  return namedMethod("euler", { a: [[]], b: [1] }, options);
}
