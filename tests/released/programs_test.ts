import assert from "node:assert/strict";
import { join } from "node:path";
import { endingOf, start } from "../cli/alfven.ts";

const HERE = import.meta.dirname!, CONFIG = ["--config", join(HERE, "../../deno.json")];

async function deno(...args: string[]): Promise<string> {
  const { code, stdout, stderr } = await endingOf(start(Deno.execPath(), args, HERE));
  assert.equal(code, 0, stderr);
  return stdout;
}

Deno.test("the release's templates, examples and scenarios type-check", async () => {
  await deno("check", ...CONFIG, "56f4dcd");
});

Deno.test("the release's templates, examples and scenarios run", async () => {
  assert.match(await deno("run", "-A", ...CONFIG, "programs.ts"), /^Ran 29 programs/m);
});
