import assert from "node:assert/strict";
import { shellWord } from "../../cli/text.ts";
import { ALFVEN, endingOf, start } from "../cli/alfven.ts";
import { testInFolder, TRIAL } from "../driver/trials.ts";

for (const width of [100, 40]) {
  testInFolder(
    `on a terminal of ${width} columns progress is one line, which is cleared at the end`,
    async (folder) => {
      const command = [Deno.execPath(), ...ALFVEN, "run", TRIAL, "--output=none", "--cfl=1"].map(shellWord).join(" ");
      const args = ["-qec", `stty cols ${width} rows 24; ${command}`, "/dev/null"];
      const { code, stdout } = await endingOf(start("script", args, folder, { SIGNAL_AT: "SIGINT 2" }));
      assert.equal(code, 3, stdout);
      const [_opening, ...lines] = stdout.split("\r\x1b[K");
      assert.match(lines.pop()!, /^Stopped at t = /);
      assert.match(lines.at(-1)!, width === 100 ? /^█+░+ +\d+% {2}t = .* left$/ : /^ +\d+% {2}t = /);
      assert.ok(lines.every((line) => line.length < width));
    },
  );
}
