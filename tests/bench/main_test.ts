import assert from "node:assert/strict";
import { join } from "node:path";
import { PARTS } from "../../bench/parts/mod.ts";
import { denoArguments, projectFile } from "../../bench/solver.ts";
import { execute, type Exit, inTemporaryFolder } from "../../bench/timing.ts";
import { splitAtSection } from "../../verify/document.ts";

function bench(...args: string[]): Promise<Exit> {
  return execute(Deno.execPath(), denoArguments("bench/main.ts", ...args));
}

Deno.test("the page has a section for every part", () => {
  for (const name of Object.keys(PARTS)) splitAtSection(projectFile("docs/performance.md"), name);
});

Deno.test("with no part named, it reports the rate and the phases, and that the peers were not run", () =>
  inTemporaryFolder(async (folder) => {
    const { code, stdout, stderr } = await bench("--quick", "--results", folder);
    assert.equal(code, 0, stderr);
    for (
      const line of [
        /P3, paper +144 +0\.1 +\d+ +[\d,]+ /,
        /cleaning +\d+%/,
        /Athena\+\+ was not run/,
        /DOLFINx was not/,
      ]
    ) {
      assert.match(stdout, line);
    }
    assert.doesNotMatch(stdout, /NaN|undefined/);
  }));

Deno.test("--write replaces only the part's section, and --saved writes it again without timing", () =>
  inTemporaryFolder(async (folder) => {
    const page = join(folder, "page.md"), flags = ["--quick", "--write", "--page", page, "--results", folder];
    const blank = "Before\n\n<!-- begin interval -->\nstale\n<!-- end interval -->\n\nAfter\n", pages = [];
    for (const more of [[], ["--saved"]]) {
      await Deno.writeTextFile(page, blank);
      const { code, stderr } = await bench("interval", ...flags, ...more);
      assert.equal(code, 0, stderr);
      pages.push(await Deno.readTextFile(page));
    }
    assert.match(pages[0], /^Before\n[^]*`deno task bench interval --repeats 1 --quick`[^]*\| strip [^]*\nAfter\n$/);
    assert.doesNotMatch(pages[0], /stale/);
    assert.equal(pages[1], pages[0]);
  }));

Deno.test("bad input is refused before anything is timed", async () => {
  const refusals: [string[], RegExp][] = [
    [["scalin"], /scaling/],
    [["--repeats", "0"], /whole number/],
    [["--athena", "athena"], /Give both/],
    [["--quick", "--write"], /--page FILE/],
  ];
  for (const [args, message] of refusals) {
    const { code, stdout, stderr } = await bench(...args);
    assert.deepEqual([code, stdout], [2, ""]);
    assert.match(stderr, message);
  }
});
