import { fileURLToPath } from "node:url";
import type { Findings } from "../case.ts";

const TEST = fileURLToPath(new URL("../../tests/verify/maximum_principle_test.ts", import.meta.url));

/** The appendix's theorem. It is quick enough to be an ordinary test, whose verdicts are the criteria. */
export async function maximumPrinciple(): Promise<Findings> {
  const args = ["test", "-A", "--no-check", "--reporter=tap", TEST];
  const { success, stdout } = await new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).output();
  const report = new TextDecoder().decode(stdout);
  const criteria = [...report.matchAll(/^(not )?ok \d+ - (.*)$/gm)].map(([, not, what]) => (
    { what, measured: not ? "test fails" : "test passes", required: "test passes", isMet: !not }
  ));
  if (criteria.length === 0 || !success && criteria.every(({ isMet }) => isMet)) {
    throw new Error(`${TEST} did not run properly:\n${report}`);
  }
  return {
    criteria,
    parts: criteria.every(({ isMet }) => isMet) ? ["It holds, and fails with a tenth of the viscosity."] : [],
  };
}
