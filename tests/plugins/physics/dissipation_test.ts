import assert from "node:assert/strict";
import {
  compressibleEuler,
  defineScenario,
  dirichlet,
  idealMhd,
  interval,
  noise,
  rectangle,
  resistivity,
  run,
  shearViscosity,
  slipWall,
  unstructuredRectangle,
} from "alfven";
import { assertAtLeast, channel, column, convergence, decay, DEGREES, FULL_ORDER, helix, torus } from "./cases.ts";

const { abs, cos, log, max, PI, sin } = Math, UNIT = [0, 1] as const;

Deno.test("a sinusoidal field and a shear wave decay at their exact rates, and the energy stays", async () => {
  for (const field of ["B", "u"] as const) {
    for (const [dimension, degree, nodes] of [[1, 1, 32], [1, 2, 16], [1, 3, 12], [2, 3, 18]]) {
      const { ratio, drift } = await decay(field, dimension, { degree, nodes });
      assert.ok(abs(ratio - 1) < 0.01 && drift < 1e-13, `${field}, ${dimension}D, P${degree}: ${ratio}, ${drift}`);
    }
  }
});

Deno.test("a strong helix decays and heats the gas at full order", async () => {
  for (const field of ["B", "u"] as const) {
    for (const degree of DEGREES) {
      const { rates: [vector, heat] } = await convergence(helix(field, 1), [48, 96], [field, "p"], { degree });
      assertAtLeast([vector], FULL_ORDER[degree], `${field} at degree ${degree}`);
      // The heating is a product of gradients, which are one order less accurate.
      assertAtLeast([heat], degree - 0.2, `heating by ${field} at degree ${degree}`);
    }
  }
});

Deno.test("no-slip walls keep the full order", async () => {
  for (const degree of DEGREES) {
    const { rates } = await convergence(channel(1), [24, 48], ["u"], { degree });
    assertAtLeast(rates, FULL_ORDER[degree], `degree ${degree}`);
  }
});

Deno.test("viscosity damps a sound wave by four thirds of mu, as the full stress does", async () => {
  const mu = 0.005, k = 2 * PI, amplitude = 1e-5, damping = 2 / 3 * mu * k * k;
  const result = await run(defineScenario({
    name: "sound",
    mesh: torus(1),
    nodes: 24,
    degree: 3,
    endTime: 2 * PI / Math.sqrt(k * k - damping * damping),
    initial: ({ x }) => ({ rho: 1, u: [amplitude * cos(k * x), 0], p: 1 / 1.4 }),
    plugins: [compressibleEuler({ gamma: 1.4 }), shearViscosity({ mu })],
  }));
  const rate = -log(max(...column(result, "u")) / amplitude) / result.summary.time;
  assert.ok(abs(rate / damping - 1) < 0.01, `${rate} against ${damping}`);
});

Deno.test("a rigid rotation feels no stress, and a field without current no resistivity", async () => {
  const state = (plugins: ReturnType<typeof resistivity>[]) =>
    run(
      defineScenario({
        name: "no-loss",
        mesh: rectangle({ x: UNIT, y: UNIT }),
        nodes: 6,
        endTime: 1e-6,
        initial: ({ x, y }) => ({ rho: 1, u: [-y, x], p: 10, B: [y, x] }),
        plugins: [idealMhd(), dirichlet({ on: "all" }), ...plugins],
      }),
      { viscosity: "none" },
    );
  const ideal = column(await state([]), "p");
  const real = column(await state([shearViscosity({ mu: 0.1 }), resistivity({ eta: 0.1 })]), "p");
  // Laplacians in their place would heat by 3e-7.
  assert.ok(max(...real.map((p, i) => abs(p - ideal[i]))) < 1e-10);
});

Deno.test("a varying resistivity leaves a field with a uniform electric field alone", async () => {
  const exact = ({ x }: { x: number }) => ({ B: [0, 1e-6 * log(1 + x)] });
  const { summary } = await run(defineScenario({
    name: "steady",
    mesh: interval({ x: UNIT }),
    nodes: 16,
    degree: 2,
    endTime: 0.2,
    initial: (point) => ({ rho: 1, u: [0, 0], p: 1, ...exact(point) }),
    exact,
    plugins: [idealMhd(), resistivity({ eta: ({ x }) => 1 + x }), dirichlet({ on: "all" })],
  }));
  assert.ok(summary.errors!.B.L1 < 1e-4, `${summary.errors!.B.L1}`);
});

Deno.test("the step limit keeps noise from growing on irregular cells, by walls and in thin gas", async () => {
  const mesh = unstructuredRectangle({ x: UNIT, y: UNIT });
  for (const wall of [slipWall({ on: "all" }), dirichlet({ on: "all" })]) {
    for (const [degree, stepping] of DEGREES.flatMap((k) => [[k, "explicit"], [k, "split"]] as const)) {
      const result = await run(
        defineScenario({
          name: "noise",
          mesh,
          nodes: 9,
          degree,
          endTime: 0.002,
          initial(point) {
            const size = 1e-3 * sin(PI * point.x) * sin(PI * point.y);
            const vector = (seed: number): number[] => [size * noise(point, seed), size * noise(point, seed + 1)];
            return { rho: 0.1 + point.x, u: vector(1), p: 1, B: vector(3) };
          },
          plugins: [idealMhd(), shearViscosity({ mu: 1, stepping }), resistivity({ eta: 3, stepping }), wall],
        }),
        { viscosity: "none", limiter: "none", cleaning: "none" },
      );
      const { steps, drift } = result.summary;
      const largest = max(...[...column(result, "u"), ...column(result, "B")].map(abs));
      assert.ok(
        steps > (stepping === "split" ? 5 : 30) && largest < 1e-3,
        `${wall.name}, degree ${degree}: ${largest} after ${steps} steps`,
      );
      if (wall.name === "slip-wall") assert.ok(abs(drift.energy) < 1e-13, `${drift.energy}`);
    }
  }
});

Deno.test("mistakes in resistivity and viscosity are named", async () => {
  assert.throws(() => resistivity({ eta: -1 }), /"eta" must be a number that is 0 or more/);
  assert.throws(() => shearViscosity({ nu: 1 } as never), /Did you mean "mu"/);
  const attempt = (plugin: ReturnType<typeof resistivity>) =>
    run(defineScenario({
      name: "mistake",
      mesh: torus(1),
      endTime: 1,
      initial: () => ({ rho: 1, u: [0, 0], p: 1 }),
      plugins: [compressibleEuler(), plugin],
    }));
  await assert.rejects(attempt(resistivity({ eta: 1 })), { name: "InputError", message: /have no variable B/ });
  await assert.rejects(attempt(shearViscosity({ mu: ({ x }) => x - 0.5 })), /"mu" at x = .* must be a number that/);
});
