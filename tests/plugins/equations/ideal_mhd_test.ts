import assert from "node:assert/strict";
import { idealMhd } from "alfven";
import { assertClose, random } from "../../numerics/fem/fixtures.ts";

const GAMMA = 1.4, PLACE = new Float64Array(3);
const dot = (a: number[], b: number[]) => a.reduce((sum, x, i) => sum + x * b[i], 0);

for (const [dimension, components] of [[1, 2], [1, 3], [2, 2], [2, 3], [3, 3]] as const) {
  Deno.test(`${dimension}D, ${components} components: the flux Jacobian has the MHD wave speeds`, () => {
    const system = idealMhd({ gamma: GAMMA, components }).system!(dimension), width = 2 + 2 * components;
    for (let seed = 0; seed < 10; seed++) {
      const vector = (k: number, size: number = components) =>
        Array.from({ length: size }, (_, c) => random(c + k, seed));
      const rho = 1.2 + random(0, seed), p = 1.2 + random(1, seed), u = vector(10), B = vector(20);
      const direction = vector(30, dimension), n = direction.map((x) => x / Math.hypot(...direction));
      const w = Float64Array.of(rho, ...u, p, ...B), state = new Float64Array(width), back = new Float64Array(width);
      system.toConserved!(w, state, 0);
      system.toPrimitive!(state, 0, back);
      assertClose(back, w, 1e-14);

      const normalFlux = (c: number, change: number) => {
        const f = [0, 1, 2].map(() => new Float64Array(width));
        system.flux(state.with(c, state[c] + change), 0, f[0], f[1], f[2], PLACE);
        return [...state].map((_, row) => n.reduce((sum, part, axis) => sum + part * f[axis][row], 0));
      };
      const columns = [...state].map((_, c) =>
        normalFlux(c, 1e-5).map((f, row) => (f - normalFlux(c, -1e-5)[row]) / 2e-5)
      );

      const un = dot(n, u),
        alfven = dot(n, B) / Math.sqrt(rho),
        sound = GAMMA * p / rho,
        both = sound + dot(B, B) / rho;
      const [fast, slow] = [1, -1].map((s) =>
        Math.sqrt((both + s * Math.sqrt(both ** 2 - 4 * sound * alfven ** 2)) / 2)
      );
      // In conservation form the wave that carries div B stands still.
      const speeds = [
        0,
        ...[0, fast, -fast, slow, -slow, ...components === 3 ? [alfven, -alfven] : []].map((c) => un + c),
      ];
      // Matrices with the same traces of all powers have the same eigenvalues.
      let power = columns;
      for (let k = 1; k <= width; k++) {
        const expected = speeds.reduce((sum, speed) => sum + speed ** k, 0);
        assertClose(
          [power.reduce((sum, column, c) => sum + column[c], 0)],
          [expected],
          1e-6 * (Math.abs(un) + fast) ** k,
        );
        power = power.map((column) =>
          column.map((_, row) => columns.reduce((sum, other, j) => sum + other[row] * column[j], 0))
        );
      }
      assert.ok(system.waveSpeed(state, 0, PLACE) >= Math.abs(un) + fast - 1e-12);
      assertClose([system.waveSpeed(state, 0, PLACE)], [Math.hypot(...u) + Math.sqrt(both)], 1e-13);
    }
  });
}
