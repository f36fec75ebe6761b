import assert from "node:assert/strict";
import { join } from "node:path";
import { testInFolder } from "../driver/trials.ts";
import { type Ending, endingOf, start, TASK } from "./alfven.ts";

const SCENARIO = `import { compressibleEuler, defineScenario, interval } from "alfven";
import { density } from "./parts/gas.ts";
export default defineScenario({
  name: "own", mesh: interval({ x: [0, 1], periodic: ["x"] }), nodes: 8, endTime: 0.1,
  initial: () => ({ rho: density, u: [0, 0], p: 1 }), plugins: [compressibleEuler()],
});`;

function task(args: string[], cwd: string): Promise<Ending> {
  return endingOf(start("env", ["-u", "INIT_CWD", ...TASK, ...args], cwd));
}

function writeFiles(folder: string, files: Record<string, string>): void {
  for (const [path, text] of Object.entries(files)) {
    Deno.mkdirSync(join(folder, path, ".."), { recursive: true });
    Deno.writeTextFileSync(join(folder, path), text);
  }
}

testInFolder(
  "a scenario imports a package that is installed beside it, on threads and when resumed",
  async (folder) => {
    writeFiles(folder, {
      "project/own.ts": SCENARIO,
      "project/parts/gas.ts": 'export { density } from "@lab/tables";',
    });
    const run = ["run", "project/own.ts", "--output", "none", "--out", "out", "--threads", "2"];
    assert.match((await task(run, folder)).stderr, /"@lab\/tables" not a dependency.*\n.*run npm install/);
    writeFiles(join(folder, "project/node_modules"), {
      "@lab/tables/package.json":
        '{ "name": "@lab/tables", "version": "1.0.0", "type": "module", "exports": "./main.js" }',
      "@lab/tables/main.js": 'import seven from "seven"; export const density = seven;',
      "seven/package.json": '{ "name": "seven", "version": "1.0.0" }',
      "seven/index.js": "module.exports = 7;",
    });
    writeFiles(folder, { "project/package.json": '{ "dependencies": { "@lab/tables": "1" } }' });
    for (const command of [run, ["resume", "out", "--end-time", "0.2"]]) {
      const { stdout, stderr } = await task(command, folder);
      assert.match(stdout, /Finished[^]*lowest +rho 7/, stderr);
    }
  },
);
