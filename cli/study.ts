// What the commands compare and converge share.
import type { StudyOptions, StudyRun } from "../driver/study/result.ts";
import type { StudyObserver } from "../driver/study/pool.ts";
import type { Flag, Given } from "./command.ts";
import { FOLDER_FLAGS, METHOD_FLAGS, numberOf, optionsOf } from "./flags.ts";
import { stopOnSignals } from "./signals.ts";
import { bar, redrawLine } from "./terminal.ts";
import { counted, duration } from "./text.ts";

/** The flags of a study, in which those named take a list. */
export function studyFlags(lists: Readonly<Record<string, string>>, field: string): Record<string, Flag> {
  const listFlags = Object.entries(lists).map(([flag, about]) => [flag, { value: "LIST", about, repeats: true }]);
  return {
    ...Object.fromEntries(listFlags),
    ...Object.fromEntries(Object.entries(METHOD_FLAGS).filter(([flag]) => !Object.hasOwn(lists, flag))),
    field: { value: "NAME", about: field },
    ...FOLDER_FLAGS,
    threads: { value: "N", about: "for each run (default: 1, unless there are cores to spare)" },
    jobs: { value: "N", about: "runs at a time (default: what the cores and the memory allow)" },
  };
}

async function studyOptionsOf(given: Given, lists: readonly string[]): Promise<StudyOptions> {
  const { splitChoices } = await import("../driver/plugin_choice.ts");
  const options = optionsOf(Object.fromEntries(Object.entries(given).filter(([flag]) => !lists.includes(flag))));
  for (const flag of lists.filter((flag) => given[flag])) {
    const items = (given[flag] as string[]).flatMap(splitChoices);
    options[flag] = METHOD_FLAGS[flag].value === "PLUGIN" ? items : items.map((item) => numberOf(flag, item));
  }
  if (given.jobs) options.jobs = numberOf("jobs", given.jobs as string);
  return options;
}

/** Splits each value that is a list, as in eta=0.1,0.01. A parameter that is text may have commas of its own. */
async function sweepOf(
  scenario: string,
  set: Readonly<Record<string, string>>,
): Promise<Record<string, string | string[]>> {
  const { parameters } = await (await import("../driver/modules.ts")).loadScenario(scenario);
  return Object.fromEntries(
    Object.entries(set).map((
      [name, text],
    ) => [
      name,
      typeof parameters[name] !== "string" && text.includes(",") ? text.split(",").map((item) => item.trim()) : text,
    ]),
  );
}

/** What the runs that finished were warned of, one a line. */
export function warningsOf(runs: readonly StudyRun[]): string {
  return runs.filter(({ status }) => status === "finished")
    .flatMap(({ label, summary }) => summary!.warnings.map((warning) => `Warning (${label}): ${warning}`)).join("\n");
}

/** A line for each run that ends, and between them a bar on a terminal, or elsewhere a line each minute. */
function consoleObserver(): StudyObserver & { clear(): void } {
  const isTerminal = Deno.stderr.isTerminal(), startedAt = performance.now();
  let total = 0, ended = 0, lastLineAt = startedAt;
  const redraw = (line: string): void => isTerminal ? redrawLine(line) : undefined;
  function print(line: string): void {
    redraw("");
    console.log(line);
    lastLineAt = performance.now();
  }
  return {
    started(variants, { threads, jobs }) {
      const { name, endTime } = variants[0].plan.scenario;
      total = variants.length;
      for (const notice of new Set(variants.flatMap(({ plan }) => plan.notices))) print(`Note: ${notice}`);
      print(
        `${name}: ${counted(total, "run")} to t = ${endTime}, ${jobs} at a time, on ${counted(threads, "thread")} each`,
      );
    },
    recalled(count) {
      ended = count;
      print(`Carrying on: ${counted(count, "run")} had ended.`);
    },
    progress(share) {
      const now = performance.now();
      const left = share > 0.01 ? `, about ${duration((now - startedAt) / 1000 * (1 - share) / share)} left` : "";
      const text = `${String(Math.floor(100 * share)).padStart(3)}%${left}`;
      if (isTerminal) redrawLine(`${bar(share)} ${text}`);
      else if (now - lastLineAt > 60_000) print(text);
    },
    ended(label, { status, summary }) {
      print(`  ${++ended}/${total} ${status}${summary ? ` after ${duration(summary.seconds.total)}` : ""}: ${label}`);
    },
    clear: () => redraw(""),
  };
}

/** Carries out a study for the command line, with progress and signals. Its folder is `results/SCENARIO-COMMAND`. */
export async function superviseStudy<Result>(
  command: string,
  scenario: string,
  given: Given,
  lists: readonly string[],
  study: (scenario: string, options: StudyOptions, observer: StudyObserver, wantsSnapshots: boolean) => Promise<Result>,
): Promise<{ result: Result; out: string; wasStopped: boolean }> {
  const set = await sweepOf(scenario, optionsOf({ set: given.set ?? [] }).set as Record<string, string>);
  const options = { ...await studyOptionsOf(given, lists), set },
    observer = consoleObserver(),
    signal = stopOnSignals();
  const { defineScenarioOf } = await import("../driver/plan.ts"),
    { defaultFolder } = await import("../driver/folder.ts");
  const { identityOf, unfinishedFolder } = await import("../driver/study/kept_runs.ts");
  const first = Object.fromEntries(Object.entries(set).map(([name, values]) => [name, [values].flat()[0]]));
  const name = `${(await defineScenarioOf(scenario, first)).name}-${command}`;
  const out = options.out ??
    (options.force ? undefined : unfinishedFolder(name, identityOf(command, scenario, options))) ??
    defaultFolder(name, options.force);
  try {
    const result = await study(scenario, { ...options, out, signal }, observer, false);
    if (signal.aborted) console.log("Stopped. Give the same command again to carry on, without any --force.");
    return { result, out, wasStopped: signal.aborted };
  } finally {
    observer.clear();
  }
}
