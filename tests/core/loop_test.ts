import assert from "node:assert/strict";
import { HOOK_NAMES } from "../../core/dispatcher.ts";
import type { Schedule } from "../../core/hooks.ts";
import type { Role } from "../../core/roles.ts";
import {
  defineScenario,
  type Hooks,
  idealMhd,
  interval,
  type Plugin,
  run,
  type RunOptions,
  type RunResult,
} from "../../mod.ts";
import { testInFolder } from "../driver/trials.ts";

/** Runs a gas at rest, whose own steps would be far longer than the run. */
function runWith(plugins: Plugin[], options: RunOptions = {}): Promise<RunResult> {
  const scenario = defineScenario({
    name: "rest",
    mesh: interval({ x: [0, 1000], periodic: ["x"] }),
    nodes: 4,
    endTime: 1,
    initial: () => ({ rho: 1, u: [0, 0], p: 1, B: [0, 0] }),
    plugins: [idealMhd({ gamma: 2 }), ...plugins],
  });
  return run(scenario, options);
}

function physics(name: string, setup: Plugin["setup"]): Plugin {
  return { name, role: "physics", setup };
}

Deno.test("hooks fire in the order of the step, then of role and name, however the plugins are listed", async () => {
  const members = [["physics", "a"], ["physics", "b"], ["viscosity", "v"], ["cleaning", "c"], ["limiter", "l"]];
  const hooks = [
    "start",
    "beforeStep",
    "decayRate",
    "limitStep",
    "addFlux",
    "addLoad",
    "afterStage",
    "afterStep",
    "finish",
  ];
  for (const order of [[0, 1, 2, 3, 4], [4, 3, 2, 1, 0], [2, 4, 1, 3, 0]]) {
    const log: string[] = [];
    const plugins = order.map((k) => members[k]).map(([role, name]): Plugin => ({
      name,
      role: role as Role,
      setup: () =>
        Object.fromEntries(hooks.map((hook) => [hook, () => {
          log.push(`${hook} ${name}`);
          return hook === "limitStep" ? Infinity : 0;
        }])),
    }));
    await runWith(plugins, { integrator: "euler", cfl: 0.1 });
    assert.deepEqual(log, hooks.flatMap((hook) => members.map(([, name]) => `${hook} ${name}`)));
  }
});

Deno.test("the smallest step limit wins, and decay rates add up", async () => {
  const stepsWith = async (...all: Hooks[]): Promise<number> =>
    (await runWith(all.map((hooks, k) => physics(`p${k}`, () => hooks)))).summary.steps;
  assert.equal(await stepsWith({ limitStep: () => 0.5 }, { limitStep: () => 0.125 }, { limitStep: () => 0.25 }), 8);
  const together = await stepsWith({ decayRate: () => 10 }, { decayRate: () => 20 });
  assert.equal(together, await stepsWith({ decayRate: () => 30 }));
  assert.ok(together > await stepsWith({ decayRate: () => 20 }));
});

Deno.test("loads add up", async () => {
  const source = (rate: number): Plugin =>
    physics(`source ${rate}`, ({ operators: { weights } }) => ({
      addLoad: ({ data, stride }) => weights.forEach((weight, node) => data[node * stride] += rate * weight),
    }));
  const { fields } = await runWith([source(0.25), source(0.5)], { viscosity: "none" });
  assert.ok(fields.rho.data.every((rho) => Math.abs(rho - 1.75) < 1e-9), `${fields.rho.data}`);
});

testInFolder("an error names its plugin and its hook", async (out) => {
  const fail = (): never => {
    throw new RangeError("no");
  };
  await assert.rejects(runWith([physics("mine", fail)]), { message: /^Plugin "mine", in setup: no/ });
  for (const hook of HOOK_NAMES.filter((name) => !["advance", "restore", "indicate"].includes(name))) {
    await assert.rejects(
      runWith([physics("mine", () => ({ [hook]: fail }))], { out, force: true, output: ["none"] }),
      { name: "RunError", message: new RegExp(`^Plugin "mine", in ${hook}: no`) },
    );
  }
  await assert.rejects(runWith([physics("mine", () => ({ afterstep() {} } as Hooks))]), /"mine".*mean "afterStep"/);
});

Deno.test("hooks may be the methods of a class", async () => {
  class Brake {
    readonly longest = 0.25;
    limitStep(): number {
      return this.longest;
    }
  }
  assert.equal((await runWith([physics("brake", () => new Brake())])).summary.steps, 4);
});

Deno.test("writers fire exactly on their times", async () => {
  const cases: [Schedule | undefined, number[]][] = [
    [{ every: 0.1 }, [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]],
    [{ every: 1 / 3 }, [0, 1 / 3, 2 / 3, 1]],
    [{ every: 0.7 }, [0, 0.7, 1]],
    [{ times: [0.45, 0.3, Math.PI / 4, 2] }, [0.3, 0.45, Math.PI / 4]],
    [{}, [1]],
    [undefined, [0, 0.1, 0.2, 0.3, 1 / 3, 0.4, 0.45, 0.5, 0.6, 2 / 3, 0.7, Math.PI / 4, 0.8, 0.9, 1]],
  ];
  const fired = cases.map((): number[] => []);
  const { summary } = await runWith(cases.map(([schedule], k) => (
    { ...physics(`w${k}`, (sim) => ({ output: () => void fired[k].push(sim.time) })), schedule }
  )));
  assert.deepEqual(fired, cases.map(([, times]) => times));
  assert.equal(summary.steps, 14);
  await assert.rejects(runWith([{ ...physics("w", () => {}), schedule: { every: -1 } }]), /"every" must be a number/);
});

Deno.test("what a rejected try has counted is not reported", async () => {
  let tries = 0;
  const stumbler = physics("stumbler", (sim) => ({
    afterStep() {
      sim.count("corrections");
      if (tries++ === 0) sim.state.data[0] = NaN;
    },
  }));
  const { summary: { steps, interventions } } = await runWith([stumbler]);
  assert.deepEqual(interventions, { "corrections": steps, "retried steps": 1 });
});
