import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import command from "../../cli/new.ts";
import { type Role, ROLES } from "../../core/plugin.ts";
import { defineScenario, idealMhd, type Plugin, rectangle, run, type RunResult } from "../../mod.ts";
import { testInFolder } from "../driver/trials.ts";
import { alfven, endingOf, start } from "./alfven.ts";

const largest = ({ data }: { data: Float64Array }): number => data.reduce((a, b) => Math.max(a, Math.abs(b)), 0);

testInFolder("what new writes type-checks, runs and does what it says", async (folder) => {
  const { stdout } = await alfven(["new", "hot-spot"], folder),
    [, config] = stdout.match(/"deno.config" to (.*?), and/)!;
  const pathOf = (role: Role): string => join(folder, `my-${role}.ts`);
  for (const role of ROLES) command.execute([pathOf(role)], { plugin: role });
  const checking = endingOf(
    start(Deno.execPath(), ["check", "--config", config, "hot-spot.ts", ...ROLES.map(pathOf)], folder),
  );
  const { code, stderr } = await checking;
  assert.equal(code, 0, stderr);

  const plugin = async (role: Role): Promise<Plugin> => (await import(pathToFileURL(pathOf(role)).href)).default();
  const hotSpot = (options: object): Promise<RunResult> => run(join(folder, "hot-spot.ts"), { nodes: 24, ...options });
  const plain = await hotSpot({ cleaning: "none", out: folder, output: [pathOf("output")] });
  assert.match(Deno.readTextFileSync(join(folder, "my-output.csv")), /^t,lowest rho,highest rho\n0,1,1\n(.*\n){5}$/);
  const [cleaned, harder] = [
    await hotSpot({ cleaning: pathOf("cleaning") }),
    await hotSpot({ cleaning: `${pathOf("cleaning")}:strength=1` }),
  ].map(({ summary }) => summary.divergence! / plain.summary.divergence!);
  assert.ok(harder < 0.8 && harder < cleaned && cleaned < 1, `${cleaned}, ${harder}`);
  assert.ok(largest((await hotSpot({ viscosity: pathOf("viscosity") })).fields.viscosity) > 0);
  const stepped = await hotSpot({ cleaning: "none", integrator: pathOf("integrator") });
  assert.ok(Math.abs(largest(stepped.fields.u) / largest(plain.fields.u) - 1) < 0.02);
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
});

testInFolder("new refuses to overwrite, an unknown role and a name that is none", (folder) => {
  const taken = join(folder, "taken.ts");
  Deno.writeTextFileSync(taken, "mine");
  assert.throws(() => command.execute([taken], {}), /exists already/);
  assert.throws(() => command.execute([join(folder, "a")], { plugin: "viscous" }), /Did you mean "viscosity"/);
  assert.throws(() => command.execute([join(folder, 'a"b')], {}), /cannot be a name/);
  assert.equal(Deno.readTextFileSync(taken), "mine");
});

testInFolder("a suggested command starts as the user's own did", async (folder) => {
  const checkout = join(import.meta.dirname!, "../..");
  const [installed, task] = await Promise.all([
    alfven(["new", "one"], folder),
    endingOf(start(Deno.execPath(), ["task", "new", "two"], checkout, { INIT_CWD: folder })),
  ]);
  assert.match(installed.stdout, /Run it: alfven run one\.ts/);
  assert.match(task.stdout, /Run it: deno task run two\.ts/);
});
