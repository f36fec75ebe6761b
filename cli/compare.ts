import type { Comparison } from "../driver/compare.ts";
import { join, resolve } from "../numerics/support/paths.ts";
import { exists } from "../plugins/output/files.ts";
import { figuresOf } from "../view/report/record.ts";
import { columns, type Command } from "./command.ts";
import { EXIT_CODES } from "./failure.ts";
import { studyFlags, superviseStudy, warningsOf } from "./study.ts";
import { duration, figure, shortPath } from "./text.ts";

const LISTS = {
  viscosity: "names with options (first-order:scale=0.25), none, or modules' paths, with commas between",
  cleaning: "likewise, for the divergence of B",
  limiter: "likewise, for positivity",
  integrator: "likewise, for time stepping",
  indicator: "likewise, for where --adapt refines",
  degree: "polynomial degrees, as in 1,3",
  nodes: "nodes across the domain, as in 100,200",
  adapt: "levels of refinement, as in 0,2,3",
  cfl: "Courant numbers",
};

/** The ranked table, without the columns that no variant has, and under it what each variant was warned of. */
function comparisonText({ field, variants }: Comparison, quantity?: string): string {
  const headings = [`L1 error of ${field}`, `last ${quantity}`, "div B", "lowest p", "drift", "steps", "time"];
  const cells = variants.map(({ status, summary, final }) => {
    if (status !== "finished") return [];
    const { error, divergence, minPressure, drift, steps, seconds } = figuresOf(summary!, field);
    return [
      error?.toExponential(3) ?? "-",
      final?.[quantity!]?.toPrecision(6) ?? "-",
      ...[divergence, minPressure, drift].map(figure),
      `${steps}`,
      duration(seconds!),
    ];
  });
  const kept = (row: string[]): string[] => row.filter((_, k) => cells.some((other) => (other[k] ?? "-") !== "-"));
  const rows = variants.map(({ label, status, reason }, k) => [
    label,
    ...status === "finished" ? kept(cells[k]) : [reason ? `${status}: ${reason}` : status],
  ]);
  const hint = field ? "" : "Not ranked: the scenario has no exact solution. --reference FILE.csv gives errors.";
  return [columns([["variant", ...kept(headings)], ...rows]), warningsOf(variants), hint].filter(Boolean).join("\n\n");
}

export default {
  operands: ["SCENARIO"],
  flags: {
    ...studyFlags(LISTS, "the variable whose L1 error ranks (default: the first whose true value is not uniform)"),
    set: { value: "NAME=LIST", about: "a scenario parameter, or values to sweep; may be repeated", repeats: true },
    quantity: {
      value: "NAME",
      about: "a column of the history, to tabulate at the end and plot against a swept parameter",
    },
  },
  examples: [
    "orszag-tang --viscosity residual,first-order --nodes 100",
    "vortex --viscosity residual,./mine.ts --degree 1,3 --field B",
    "reconnection --set eta=1e-2,1e-3,1e-4 --quantity magnetic",
  ],
  async execute([scenario], given) {
    const { COMPARISON_FILES, runComparison } = await import("../driver/compare.ts");
    const { result, out, wasStopped } = await superviseStudy(
      "compare",
      scenario,
      given,
      Object.keys(LISTS),
      runComparison,
    );
    const files = COMPARISON_FILES.filter((file) => exists(join(out, file))).join(", ");
    console.log(
      `\n${comparisonText(result, given.quantity as string)}\n\nFiles in ${shortPath(resolve(out))}: ${files}`,
    );
    return wasStopped ? EXIT_CODES.stopped : EXIT_CODES.finished;
  },
} satisfies Command;
