import assert from "node:assert/strict";
import { collapseWatch } from "../../driver/collapse.ts";
import { timeLeft } from "../../cli/progress.ts";
import { createJob } from "../../driver/job.ts";
import { launch } from "../../driver/launch.ts";
import { defineScenario, idealMhd, interval, type Plugin, sourceTerm } from "../../mod.ts";

/** The step at which a run to t = 1 is given up, if it is. */
function givenUpAt(stepSize: (time: number, step: number) => number): number | undefined {
  const watch = collapseWatch({ endTime: 1 });
  for (let time = 0, step = 0; time < 1; time += stepSize(time, step++)) {
    if (step % 10 === 0 && watch({ time, step })) return step;
  }
}

Deno.test("steps that grow, or shrink tenfold, are not a collapse", () => {
  assert.equal(givenUpAt((time) => 1e-7 + time / 100), undefined);
  assert.equal(givenUpAt((time) => time < 0.3 ? 1e-3 : 1e-4), undefined);
});

Deno.test("a quick collapse is given up quickly, and a slow one in the end", () => {
  assert.ok(givenUpAt((_, step) => 0.01 * 0.9 ** step)! < 150);
  assert.ok(givenUpAt((time) => time < 0.3 ? 1e-2 : 5e-5)! <= 5010);
});

/** The first warning of a run, which then stops. */
async function warningWith(plugin: Plugin): Promise<string> {
  const stop = new AbortController(), mesh = interval({ x: [0, 1], periodic: ["x"] });
  const initial = () => ({ rho: 1, u: [0, 0], p: 1, B: [1, 0] });
  const scenario = defineScenario({
    name: "collapse",
    mesh,
    nodes: 50,
    endTime: 1,
    initial,
    plugins: [idealMhd(), plugin],
  });
  await launch(createJob(scenario, {}), { signal: stop.signal, warning: (message) => stop.abort(message) });
  return stop.signal.reason;
}

Deno.test("a run whose step collapses says what sets the step, and where", async () => {
  const sink = sourceTerm({ rates: ({ rho }) => ({ rho: -40 * rho }) });
  assert.match(
    await warningWith(sink),
    /step has shrunk from .* set by a speed of [\d.]+e\+\d, with rho = .*e-\d.* at x = /,
  );
  const brake: Plugin = {
    name: "brake",
    role: "physics",
    setup: (sim) => ({ limitStep: () => sim.step < 30 ? 0.01 : 1e-8 }),
  };
  assert.match(await warningWith(brake), /set by "brake" or the viscosity: a speed of 1.63.* would allow/);
});

Deno.test("the time left follows the present step", () => {
  const secondsLeft = timeLeft({ time: 1, step: 50 }, 0);
  assert.equal(secondsLeft({ time: 1.5, step: 150 }, 2, 1000), 1);
  assert.equal(Math.round(secondsLeft({ time: 1.5005, step: 250 }, 2, 2000)), 999);
});
