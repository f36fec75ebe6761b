import assert from "node:assert/strict";
import { join } from "node:path";
import command from "../../cli/new.ts";
import { type Role, ROLES } from "../../core/roles.ts";
import { testInFolder } from "../driver/trials.ts";
import { checkTemplates } from "../released/template_checks.ts";
import { alfven, endingOf, start } from "./alfven.ts";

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

  await checkTemplates(join(folder, "hot-spot.ts"), pathOf, join(folder, "my-output.csv"));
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
