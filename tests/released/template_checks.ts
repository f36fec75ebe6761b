import assert from "node:assert/strict";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { defineScenario, idealMhd, type Plugin, rectangle, type Role, run, type RunResult } from "alfven";

const largest = ({ data }: { data: Float64Array }): number => data.reduce((a, b) => Math.max(a, Math.abs(b)), 0);

/** Asserts that the scenario's template and each role's do what they say. The writer's makes the file `table`. */
export async function checkTemplates(scenario: string, pathOf: (role: Role) => string, table: string): Promise<void> {
  const plugin = async (role: Role): Promise<Plugin> => (await import(pathToFileURL(pathOf(role)).href)).default();
  const hotSpot = (options: object): Promise<RunResult> => run(scenario, { nodes: 24, ...options });
  const plain = await hotSpot({ cleaning: "none", out: dirname(table), output: [pathOf("output")] });
  assert.match(Deno.readTextFileSync(table), /^t,lowest rho,highest rho\n0,1,1\n(.*\n){5}$/);
  const [cleaned, harder] = [
    await hotSpot({ cleaning: pathOf("cleaning") }),
    await hotSpot({ cleaning: `${pathOf("cleaning")}:strength=1` }),
  ].map(({ summary }) => summary.divergence! / plain.summary.divergence!);
  assert.ok(harder < 0.8 && harder < cleaned && cleaned < 1, `${cleaned}, ${harder}`);
  assert.ok(largest((await hotSpot({ viscosity: pathOf("viscosity") })).fields.viscosity) > 0);
  const stepped = await hotSpot({ cleaning: "none", integrator: pathOf("integrator") });
  const classical = await hotSpot({ cleaning: "none", integrator: "rk4" });
  assert.ok(Math.abs(largest(stepped.fields.u) / largest(classical.fields.u) - 1) < 0.02);
  const floored = await hotSpot({ limiter: `${pathOf("limiter")}:floor=0.9` });
  assert.ok(floored.summary.interventions["floors under rho"] > 0);

  const square = { name: "square", nodes: 12, endTime: 0.1 }, sides = { x: [0, 1], y: [0, 1] } as const;
  const stream = (periodic: ("x" | "y")[], added: Plugin): Promise<RunResult> =>
    run(defineScenario({
      ...square,
      mesh: rectangle({ ...sides, periodic }),
      initial: () => ({ rho: 1, u: [0.1, 0], p: 1, B: [1, 0] }),
      plugins: [idealMhd({ gamma: 1.4 }), added],
    }));
  const dragged = await stream(["x", "y"], await plugin("physics"));
  assert.ok(Math.abs(largest(dragged.fields.u) - 0.1 * Math.exp(-0.1)) < 1e-5);
  const { points, fields } = await stream(["x"], await plugin("boundary"));
  for (let k = 0; k < points.shape[0]; k++) assert.equal(fields.u.get(k, 0) === 0, points.get(k, 1) % 1 === 0);
  const { summary } = await run(defineScenario({
    ...square,
    mesh: rectangle({ ...sides, periodic: ["x", "y"] }),
    initial: ({ x }) => ({ q: 1 + 0.01 * Math.sin(2 * Math.PI * x) }),
    exact: ({ x, t }) => ({ q: 1 + 0.01 * Math.sin(2 * Math.PI * (x - t)) }),
    plugins: [await plugin("equations")],
  }));
  assert.ok(summary.errors!.q.L1 < 1e-3);
}
