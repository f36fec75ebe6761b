import type { ConvergenceRow } from "../driver/converge.ts";
import { NORMS } from "../driver/study/table.ts";
import { resolve } from "../numerics/support/paths.ts";
import { columns, type Command } from "./command.ts";
import { EXIT_CODES } from "./failure.ts";
import { studyFlags, superviseStudy, warningsOf } from "./study.ts";
import { figure, shortPath } from "./text.ts";

const LISTS = {
  nodes: "nodes across the domain, as in 30,60,120 (default: the scenario's, halved two or three times)",
  degree: "polynomial degrees, as in 1,2,3 (default: the scenario's)",
};

function tableText(name: string, rows: readonly ConvergenceRow[]): string {
  const headings = ["degree", "nodes", "in all", "spacing", ...NORMS.flatMap((norm) => [norm, "rate"])];
  const cells = rows.map(({ degree, nodes, summary, spacing, errors, rates, status, reason }) => {
    if (!errors) return [`P${degree}`, `${nodes}`, reason ? `${status}: ${reason}` : status];
    const figures = NORMS.flatMap((norm) => {
      const rate = rates?.[name][norm] ?? NaN;
      return [errors[name][norm].toExponential(2), Number.isFinite(rate) ? rate.toFixed(2) : "-"];
    });
    return [`P${degree}`, `${nodes}`, `${summary!.nodes}`, figure(spacing), ...figures];
  });
  return `Relative errors of ${name}\n${columns([headings, ...cells])}`;
}

const { mesh: _mesh, ...flags } = studyFlags(
  LISTS,
  "the variable to show (default: all whose true value is not uniform)",
);

export default {
  operands: ["SCENARIO"],
  flags,
  examples: ["vortex --degree 1,2,3 --nodes 30,60,120 --field B", "brio-wu --reference brio-wu.csv"],
  async execute([scenario], given) {
    const { CONVERGENCE_FILES, runConvergence } = await import("../driver/converge.ts");
    const { result: { shown, rows }, out, wasStopped } = await superviseStudy(
      "converge",
      scenario,
      given,
      Object.keys(LISTS),
      runConvergence,
    );
    const files = `Files in ${shortPath(resolve(out))}: ${CONVERGENCE_FILES.join(", ")}`;
    console.log(
      "\n" + [...shown.map((name) => tableText(name, rows)), warningsOf(rows), files].filter(Boolean).join("\n\n"),
    );
    if (wasStopped) return EXIT_CODES.stopped;
    return rows.every(({ status }) => status === "finished") ? EXIT_CODES.finished : EXIT_CODES.failed;
  },
} satisfies Command;
