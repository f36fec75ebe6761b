import assert from "node:assert/strict";
import { defineScenario, idealMhd, type Plugin, run, type Summary } from "alfven";
import { assertClose, KINDS, random, shaken, unitMesh } from "../../numerics/fem/fixtures.ts";

function assertPositiveAndConserved({ min, drift, interventions }: Summary, what: string) {
  assert.ok(min.rho > 0 && min.p > 0, `${what}: ${JSON.stringify(min)}`);
  assert.ok(drift.mass < 1e-13 && drift.energy < 1e-13, `${what}: ${JSON.stringify(drift)}`);
  assert.ok(interventions["limiter: nodes mixed"] > 0, `${what}: the limiter was never needed`);
}

Deno.test("a blast with ten times the field and a hundred times the pressure stays positive", async () => {
  for (const degree of [1, 2, 3]) {
    for (const viscosity of ["residual", "residual:form=paper", "none"]) {
      const options = { degree, viscosity, nodes: 30, endTime: 1e-3, set: { field: 1000, pressure: 1e5 } };
      assertPositiveAndConserved((await run("blast", options)).summary, `P${degree}, ${viscosity}`);
    }
  }
});

Deno.test("so does the blast under the published method, whose projection takes energy from the gas", async () => {
  for (const degree of [1, 2, 3]) {
    const { summary } = await run("blast", { degree, nodes: 48, preset: "paper", limiter: "positivity" });
    assertPositiveAndConserved(summary, `P${degree}`);
    assert.ok(summary.interventions["limiter: nodes whose cleaning was taken back"] > 0);
  }
});

Deno.test("the vortex whose central pressure is next to nothing stays positive", async () => {
  for (const degree of [1, 2, 3]) {
    const { summary } = await run("vortex", { degree, nodes: 84, endTime: 1, set: { mu: 5.389489439 } });
    assert.ok(summary.min.p > 0 && summary.min.p < 1e-3 && summary.drift.energy < 1e-13);
  }
});

Deno.test("the limiter leaves the ordinary vortex alone", async () => {
  const [on, off] = [await run("vortex", { nodes: 60 }), await run("vortex", { nodes: 60, limiter: "none" })];
  assert.deepEqual(on.summary.errors, off.summary.errors);
  assert.deepEqual(on.summary.interventions, {});
});

Deno.test("bad nodes of every kind are mended with every integral kept", async () => {
  for (const { dimension, degree } of KINDS) {
    let before: number[] = [], after: number[] = [], stages = 0;
    const saboteur: Plugin = {
      name: "saboteur",
      role: "physics",
      setup({ state, space, operators: { weights } }) {
        const totals = () =>
          Array.from({ length: 8 }, (_, c) => weights.reduce((s, w, i) => s + w * state.view.get(i, c), 0));
        const spoil = (c: number, value: number) => {
          for (let i = 0; i < space.owned; i++) if (random(i, c) > 0.88) state.view.set(i, c, value);
        };
        return {
          afterStage() {
            if (++stages < 4) return;
            spoil(0, -0.1);
            spoil(4, 0.1);
            before = totals();
          },
          finish: () => void (after = totals()),
        };
      },
    };
    const scenario = defineScenario({
      name: "spoilt",
      mesh: shaken(unitMesh(dimension, true)),
      nodes: [60, 12, 6][dimension - 1],
      degree,
      endTime: 1e-6,
      initial: ({ x }) => ({
        rho: 1,
        u: [Math.sin(2 * Math.PI * x), 0.3, 0],
        p: 1,
        B: [0.5, Math.cos(2 * Math.PI * x), 0],
      }),
      plugins: [idealMhd({ components: 3 }), saboteur],
    });
    const { summary } = await run(scenario, { cleaning: "none", viscosity: "none" });
    assert.ok(summary.min.rho > 0 && summary.min.p > 0 && summary.interventions["limiter: nodes mixed"] > 0);
    assert.equal(stages, 4);
    assertClose(after, before, 1e-14, `${dimension}D P${degree}`);
  }
});
