import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { columns, type Command, type Given, parseCommandLine } from "../cli/command.ts";
import { reportError } from "../cli/failure.ts";
import { numberOf } from "../cli/flags.ts";
import { unknownName } from "../numerics/support/errors.ts";
import { checkRunOptions } from "../driver/options.ts";
import { CASES } from "./cases/mod.ts";
import { splitAtSection, writeSection } from "./document.ts";
import { createRunner, type Runner } from "./runs.ts";

const DOCUMENT = fileURLToPath(new URL("../docs/verification.md", import.meta.url));
const RESULTS = fileURLToPath(new URL("../results/verify", import.meta.url));

const FLAGS: Command["flags"] = {
  reuse: { about: "keep or carry on the runs in results/verify, even if the solver has changed since" },
  threads: { value: "N", about: "default: what pays for each run" },
  help: { about: "print this" },
};

function help(): string {
  return [
    "Usage: deno task verify [CASE...] [FLAGS]",
    "Reruns the paper's experiments and the default method's trials, or those named,\n" +
    "and rewrites their parts of docs/verification.md.\n" +
    "Exits with 1 if a criterion is missed.",
    columns(Object.entries(FLAGS).map(([flag, { value = "", about }]) => [`--${flag} ${value}`, about])),
    "Cases, with their rough time on one core:",
    columns(Object.entries(CASES).map(([name, { about, minutes }]) => [name, `${minutes} min`, about])),
  ].join("\n\n");
}

/** Returns whether the case met all its criteria. */
async function verify(name: string, run: Runner): Promise<boolean> {
  console.log(`${name}: ${CASES[name].about}`);
  const findings = await CASES[name].verify(run), { criteria } = findings;
  writeSection(DOCUMENT, name, findings);
  for (const detail of findings.details ?? []) console.log(`\n${detail}\n`);
  console.log(columns(criteria.map((one) => [one.isMet ? "ok" : "MISS", one.what, one.measured, one.required])));
  return criteria.every(({ isMet }) => isMet);
}

async function execute(chosen: string[], given: Given): Promise<number> {
  const names = chosen.length > 0 ? chosen : Object.keys(CASES), missed: string[] = [];
  for (const name of names) {
    if (!Object.hasOwn(CASES, name)) throw unknownName("case", name, Object.keys(CASES));
    splitAtSection(DOCUMENT, name);
  }
  const threads = given.threads === undefined ? undefined : numberOf("threads", given.threads as string);
  checkRunOptions({ threads });
  const log = (line: string): void => console.log(`  ${line}`);
  const run = createRunner({ folder: RESULTS, reuse: given.reuse === true, threads, log });
  for (const name of names) {
    // One broken case must not cost the others their turn.
    const isMet = await verify(name, run).catch((error) => void reportError(error));
    if (!isMet) missed.push(name);
  }
  console.log(missed.length === 0 ? "Every criterion is met." : `Missed: ${missed.join(", ")}.`);
  return missed.length === 0 ? 0 : 1;
}

async function main(args: string[]): Promise<number> {
  if (args.includes("--help") || args.includes("-h")) {
    console.log(help());
    return 0;
  }
  // The parser wants as many operands as it will find.
  const operands = parseArgs({ args, options: { threads: { type: "string" } }, strict: false }).positionals;
  return await execute(...parseCommandLine("verify", { operands, flags: FLAGS, execute }, args));
}

Deno.exit(await main(Deno.args).catch(reportError));
