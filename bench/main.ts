import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { columns, type Command, type Given, parseCommandLine } from "../cli/command.ts";
import { reportError } from "../cli/failure.ts";
import { numberOf } from "../cli/flags.ts";
import { InputError, messageOf, unknownName } from "../numerics/support/errors.ts";
import { splitAtSection } from "../verify/document.ts";
import { measure, savedMeasurement } from "./measurements.ts";
import { writeToPage } from "./page.ts";
import type { Measurement, Report, Settings } from "./part.ts";
import { PARTS } from "./parts/mod.ts";
import { ATHENA_NOT_RUN, findAthena } from "./peers/athena.ts";
import { hasDolfinx, SYSTEM_PYTHON } from "./peers/dolfinx.ts";
import { projectFile } from "./solver.ts";
import { blocksOf, plainText, targetTable } from "./text.ts";

const FLAGS: Command["flags"] = {
  "repeats": { value: "N", about: "the runs that each median is taken over (default 3, or 1 with --quick)" },
  "quick": { about: "tiny sizes, which try the benchmark itself and say nothing about speed" },
  "athena": { value: "BINARY", about: "Athena++, configured for its Orszag-Tang problem with HLLD" },
  "athena-input": { value: "FILE", about: "its athinput.orszag-tang" },
  "baseline": { value: "DIR", about: "another checkout to time in turns with this one" },
  "python": { value: "PROGRAM", about: `a Python with DOLFINx 0.5 and SciPy (default ${SYSTEM_PYTHON})` },
  "write": { about: "rewrite the parts' sections of the page, and their plots" },
  "page": { value: "FILE", about: "that page (default docs/performance.md)" },
  "saved": { about: "report the saved results instead of timing again" },
  "results": { value: "DIR", about: "where raw results are saved (default results/bench, or its folder quick)" },
};

function help(): string {
  return [
    "Usage: deno task bench [PART...] [FLAGS]",
    "Times the solver and its peers, and prints each target with its figure. Use an otherwise idle machine.\n" +
    'The default is throughput, and athena too if --athena is given. "all" takes a quarter of an hour or more.',
    columns(Object.entries(PARTS).map(([name, { about }]) => [name, about])),
    columns(Object.entries(FLAGS).map(([flag, { value = "", about }]) => [`--${flag} ${value}`, about])),
  ].join("\n\n");
}

function chooseParts(words: string[], given: Given): string[] {
  const known = Object.keys(PARTS), stranger = words.find((word) => word !== "all" && !known.includes(word));
  if (stranger !== undefined) throw unknownName("part", stranger, [...known, "all"]);
  if (words.length === 0) return given.athena ? ["throughput", "athena"] : ["throughput"];
  return words.includes("all") ? known : [...new Set(words)];
}

async function settingsOf(given: Given): Promise<Settings> {
  const { athena, "athena-input": input, python, baseline, repeats: count } = given as Record<
    string,
    string | undefined
  >;
  const quick = given.quick === true, repeats = count ? numberOf("repeats", count) : quick ? 1 : 3;
  if (!Number.isInteger(repeats) || repeats < 1) throw new InputError("--repeats must be a whole number, 1 or more.");
  if (!athena !== !input) throw new InputError("--athena and --athena-input go together. Give both.");
  if (python && !await hasDolfinx(python)) {
    throw new InputError(`${python} is not a Python with DOLFINx and SciPy. Debian's package is python3-dolfinx.`);
  }
  if (baseline && !existsSync(join(baseline, "bin/alfven.js"))) {
    throw new InputError(`${baseline} has no bin/alfven.js. Give --baseline the folder of a checkout.`);
  }
  return {
    repeats,
    quick,
    baseline: baseline && resolve(baseline),
    python: python ?? SYSTEM_PYTHON,
    athena: athena ? findAthena(athena, input!) : undefined,
  };
}

/** The page to rewrite, if any. It is checked now, so that a mistake does not show only after the timing. */
function pageOf(given: Given, names: string[]): string | undefined {
  if (given.page && !given.write) throw new InputError("--page says where --write writes. Add --write.");
  if (!given.write) return undefined;
  if (given.quick && !given.page) throw new InputError("--quick figures do not belong in the docs. Add --page FILE.");
  const page = given.page as string ?? projectFile("docs/performance.md");
  try {
    for (const name of names) splitAtSection(page, name);
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`Check --page: ${messageOf(error)}`);
  }
  return page;
}

function folderOf(given: Given): string {
  const folder = given.results as string ?? projectFile(given.quick ? "results/bench/quick" : "results/bench");
  try {
    if (!given.saved) Deno.mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`Give --results a folder that can be written: ${messageOf(error)}`);
  }
  return folder;
}

async function execute(words: string[], given: Given): Promise<number> {
  const names = chooseParts(words, given), settings = await settingsOf(given);
  const page = pageOf(given, names), folder = folderOf(given);
  const done: [string, Measurement, Report][] = [];
  let code = 0;
  for (const name of names) {
    console.log(`== ${name}: ${PARTS[name].about}\n`);
    try {
      const measurement = given.saved ? savedMeasurement(name, folder) : await measure(name, settings, folder);
      const report = PARTS[name].report(measurement.results);
      console.log(`${plainText(blocksOf(report, measurement.quick))}\n`);
      done.push([name, measurement, report]);
    } catch (error) {
      // One broken part must not cost the others their turn.
      code = reportError(error);
    }
  }
  // Drawing comes last, because processes inherit the peak memory of the one that starts them.
  if (page) { for (const section of done) await writeToPage(page, ...section); }
  const targets = done.flatMap(([name, , { targets = [] }]) =>
    targets.map((t) => ({ ...t, name: `${name}: ${t.name}` }))
  );
  if (done.length > 1 && targets.length > 0) {
    console.log(`== All targets\n\n${columns(targetTable(targets, done.some(([, { quick }]) => quick)))}\n`);
  }
  if (words.length === 0) {
    if (!settings.athena) console.log(ATHENA_NOT_RUN);
    console.log("DOLFINx was not run: that is the part `dolfinx`. See --help for the other parts.");
  }
  if (page && done.length > 0) console.log(`Rewrote ${done.map(([name]) => name).join(", ")} in ${page}.`);
  return code;
}

async function main(args: string[]): Promise<number> {
  if (args.includes("--help") || args.includes("-h")) {
    console.log(help());
    return 0;
  }
  // The parser wants as many operands as it will find.
  const valued = Object.keys(FLAGS).filter((flag) => FLAGS[flag].value);
  const options = Object.fromEntries(valued.map((flag) => [flag, { type: "string" as const }]));
  const operands = parseArgs({ args, options, strict: false }).positionals;
  return await execute(...parseCommandLine("bench", { operands, flags: FLAGS, execute }, args));
}

Deno.exit(await main(Deno.args).catch(reportError));
