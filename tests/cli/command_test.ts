import assert from "node:assert/strict";
import { parseCommandLine } from "../../cli/command.ts";
import { optionsOf } from "../../cli/flags.ts";
import runCommand from "../../cli/run.ts";
import { builtInScenarios } from "../../driver/modules.ts";
import { parseChoice, splitChoices } from "../../driver/plugin_choice.ts";
import { summaryOf, testInFolder, TRIAL } from "../driver/trials.ts";
import { alfven } from "./alfven.ts";

const parse = (words: string): ReturnType<typeof parseCommandLine> =>
  parseCommandLine("run", runCommand, words.split(" "));

Deno.test("flags become the options of the same names", () => {
  const [operands, given] = parse("--end-time=1e-2 blast --set a=1 --force --set b=x=y --nodes 30");
  assert.deepEqual(operands, ["blast"]);
  assert.deepEqual(optionsOf(given), { endTime: 0.01, set: { a: "1", b: "x=y" }, force: true, nodes: 30 });
});

Deno.test("a malformed command line is refused in its own words", () => {
  const cases = [
    ["--force", /SCENARIO is missing/],
    ["blast 200", /"200" is one word too many/],
    ["blast --out --force", /--out needs a value/],
    ["blast --force=no", /--force takes no value/],
    ["blast --out", /--out needs a value/],
    ["blast -force", /Unknown flag "-force"/],
    ["blast --node=3", /Unknown flag "--node". Did you mean "--nodes"/],
    ["blast -- --force", /"--force" is one word too many/],
    ["blast --end-time -1", /--end-time must be/],
    ["blast --nodes many", /--nodes must be a number/],
    ["blast --degree 4", /--degree must be one of 1, 2, 3/],
    ["blast --set field", /--set takes NAME=VALUE/],
  ] as const;
  for (const [words, message] of cases) {
    assert.throws(() => optionsOf(parse(words)[1]), { name: "InputError", message });
  }
});

Deno.test("a list of plugin choices splits between plugins, not within their options", () => {
  assert.deepEqual(
    splitChoices("vtu:times=[0.1,0.2],cells=lagrange, png:field-lines=true,C:\\my.ts:a=b").map(parseChoice),
    [
      { name: "vtu", options: { times: [0.1, 0.2], cells: "lagrange" } },
      { name: "png", options: { fieldLines: true } },
      { name: "C:\\my.ts", options: { a: "b" } },
    ],
  );
});

testInFolder("list names every built-in scenario", async (folder) => {
  const { code, stdout } = await alfven(["list"], folder);
  assert.equal(code, 0);
  for (const name of [...builtInScenarios(), "residual", "vtu"]) assert.match(stdout, new RegExp(`^  ${name} `, "m"));
});

testInFolder("a failed run exits with 1, and says why without a stack trace", async (folder) => {
  const { code, stderr } = await alfven(["run", TRIAL, "--set=fault=nan", "--output=none"], folder);
  assert.equal(code, 1);
  assert.equal(stderr, `Error: ${summaryOf(`${folder}/results/trial`).reason}\n`);
});
