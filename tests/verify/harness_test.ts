import assert from "node:assert/strict";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError, run as runScenario } from "alfven";
import { CASES } from "../../verify/cases/mod.ts";
import { atLeast, atMost, errorOf, finishes, staysPositive } from "../../verify/criteria.ts";
import { splitAtSection, writeSection } from "../../verify/document.ts";
import { describeTrials, tryPublished } from "../../verify/published.ts";
import { createRunner } from "../../verify/runs.ts";
import { withRunner } from "./scratch_runner.ts";

const TUBE = { scenario: "brio-wu", nodes: 20, frames: [0.05] };

Deno.test("a run is reused only on request, and only for the same request", () =>
  withRunner(async (run, folder) => {
    const first = await run(TUBE), reusing = createRunner({ folder, reuse: true, threads: 1 });
    assert.equal(first.frame(0.05).time, 0.05);
    assert.deepEqual((await reusing(TUBE)).summary, first.summary);
    assert.equal((await reusing({ ...TUBE, nodes: 22 })).summary.nodes, 23);
    assert.equal((await reusing({ ...TUBE, set: { interval: true } })).summary.cells, 20);
    assert.notDeepEqual((await createRunner({ folder, threads: 1 })(TUBE)).summary.seconds, first.summary.seconds);
  }));

Deno.test("an interrupted run is carried on from its checkpoint", () =>
  withRunner(async (run, folder) => {
    const request = { scenario: "brio-wu", nodes: 20 }, { summary } = await run(request);
    // What a killed run leaves: a checkpoint and no summary. Another size shows which of the two was used.
    const out = join(folder, "brio-wu", "nodes=20");
    await runScenario("brio-wu", { nodes: 22, out, force: true, output: ["none"], signal: AbortSignal.abort() });
    Deno.removeSync(join(out, "summary.json"));
    const resumed = (await createRunner({ folder, reuse: true, threads: 1 })(request)).summary;
    assert.deepEqual([resumed.status, resumed.nodes], ["finished", summary.nodes + 2]);
  }));

Deno.test("a run that stops is a result, and meets no criterion", () =>
  withRunner(async (run) => {
    const { summary } = await run({ ...TUBE, viscosity: "none", limiter: "none", cfl: 20, endTime: 2 });
    const error = errorOf(summary, "rho");
    const criteria = [finishes("", summary), staysPositive("", summary), atMost("", error, 1), atLeast("", error, 0)];
    assert.deepEqual(criteria.filter(({ isMet }) => isMet), []);
  }));

Deno.test("the limiter is added only where the published method loses positivity, and the text says so", () =>
  withRunner(async (run) => {
    const tube = await tryPublished(run, "tube", TUBE, 0.01);
    const blast = await tryPublished(run, "blast", { scenario: "blast", nodes: 24, endTime: 0.002 });
    assert.equal(tube.limited, undefined);
    assert.equal(tube.published.summary.time, 0.1, "a probe that passes proves nothing about the whole run");
    assert.ok(blast.published.summary.min.p < 0 && blast.shown.summary.min.p > 0);
    assert.match(describeTrials([tube, blast]), /loses positivity\*\*: p falls to -\S+ for blast\. With the limiter/);
  }));

Deno.test("a case rewrites its own part of the document and no other", () =>
  withRunner((_, folder) => {
    const path = join(folder, "page.md"), rest = "<!-- end a -->\nprose\n<!-- begin b -->\nkept\n<!-- end b -->\n";
    Deno.writeTextFileSync(path, `top\n<!-- begin a -->\nstale\n${rest}`);
    const png = Uint8Array.of(1, 2);
    writeSection(path, "a", { criteria: [atMost("error", 2, 1)], parts: [{ name: "map", caption: "A map:", png }] });
    const text = Deno.readTextFileSync(path);
    assert.ok(text.startsWith("top\n<!-- begin a -->") && text.endsWith(rest) && !text.includes("stale"));
    assert.match(text, /worse than it should be\.\*\* error: 2\./);
    assert.deepEqual(Deno.readFileSync(join(folder, text.match(/\]\((.*)\)/)![1])), png);
    assert.throws(() => splitAtSection(path, "c"), InputError);
  }));

Deno.test("the document has a place for each case", () => {
  const path = fileURLToPath(new URL("../../docs/verification.md", import.meta.url));
  for (const name of Object.keys(CASES)) splitAtSection(path, name);
});
