import assert from "node:assert/strict";
import { defineScenario, idealMhd, run, type RunResult, sourceTerm, type SourceTermOptions } from "alfven";
import { assertAtLeast, column, convergence, DEGREES, FULL_ORDER, manufactured, torus } from "./cases.ts";

function stillGas(options: SourceTermOptions): Promise<RunResult> {
  return run(defineScenario({
    name: "still",
    mesh: torus(1),
    nodes: 4,
    endTime: 0.1,
    initial: () => ({ rho: 2, u: [0, 0], p: 1, B: [0, 0] }),
    plugins: [idealMhd({ gamma: 2 }), sourceTerm(options)],
  }));
}

Deno.test("a manufactured solution converges at full order", async () => {
  for (const degree of DEGREES) {
    const { rates } = await convergence(manufactured(1), [96, 192], ["rho", "p", "dye"], { degree });
    assertAtLeast(rates, FULL_ORDER[degree], `degree ${degree}`);
  }
});

Deno.test("longestStep makes a stiff source accurate", async () => {
  const rates: SourceTermOptions["rates"] = ({ p }) => ({ E: -1000 * p * p });
  for (const longestStep of [2e-4, ({ p }: { p: number }) => 2e-4 / p]) {
    const [p] = column(await stillGas({ rates, longestStep }), "p");
    assert.ok(Math.abs(p * 101 - 1) < 1e-4, `${p}`);
  }
});

Deno.test("a stage that makes a source NaN by losing positivity is retried", async () => {
  const result = await stillGas({ rates: ({ p }) => ({ E: -40 * Math.sqrt(p) ** 2 }), stepping: "explicit" });
  assert.ok(result.summary.interventions["retried steps"] > 0 && result.summary.min.p > 0);
});

Deno.test("mistakes in a source are named before the first step", async () => {
  const mistakes: [unknown, RegExp][] = [
    [{ p: 1 }, /give the rate of "E"/],
    [{ Rho: 1 }, /Did you mean "rho"/],
    [{ m: [1, 2, 3] }, /m = \[1, 2, 3\], which must be a list of 2 numbers/],
    [{ E: [1] }, /E = \[1\], which must be a number/],
    [{ E: NaN }, /E = NaN, which must be finite. That was at x = .*"rho":2/],
    [undefined, /returned undefined. Return an object with any of rho, m, E, B/],
    [Promise.resolve({}), /returned a promise/],
  ];
  for (const [value, message] of mistakes) {
    await assert.rejects(stillGas({ rates: () => value as never }), { name: "InputError", message });
  }
  await assert.rejects(stillGas({ rates: () => ({}), longestStep: () => 0 }), /"longestStep" returned 0/);
  await assert.rejects(stillGas({ rates: () => JSON.parse("?") }), { name: "InputError", message: /"rates" threw/ });
  assert.throws(() => sourceTerm((() => ({})) as never), /sourceTerm\(\{ rates/);
});

Deno.test("a source that goes wrong later stops the run with the place and time", async () => {
  const late = stillGas({ rates: (_, { t }) => ({ E: Math.sqrt(0.06 - t) }) });
  await assert.rejects(late, { name: "RunError", message: /E = NaN.* at x = .*, t = 0.1/ });
});
