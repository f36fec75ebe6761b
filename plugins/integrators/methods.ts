import type { Plugin } from "../../toolkit.ts";
import { type IntegratorOptions, namedMethod } from "./runge_kutta.ts";

/** The classical Runge-Kutta method of order 4: the default, and the paper's. */
export function rk4(options: IntegratorOptions = {}): Plugin {
  return namedMethod("rk4", { a: [[], [1 / 2], [0, 1 / 2], [0, 0, 1]], b: [1 / 6, 1 / 3, 1 / 3, 1 / 6] }, options);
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
