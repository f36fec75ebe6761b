import { cpus } from "node:os";
import type { Summary } from "alfven";
import { duration, figure } from "../../cli/text.ts";
import type { Findings } from "../case.ts";
import { finishes } from "../criteria.ts";
import { table, whole } from "../markdown.ts";
import type { Request, Runner } from "../runs.ts";

/** Each end time gives a few dozen steps. */
const STARTS: Record<string, Request> = {
  "Cylinder, P1": { scenario: "cylinder", preset: "paper", degree: 1, nodes: 330, endTime: 0.01 },
  "Kelvin-Helmholtz, P3": { scenario: "kelvin-helmholtz", preset: "paper", degree: 3, nodes: 510, endTime: 0.003 },
};

function costRow(label: string, { nodes, threads, steps, seconds: { setup, stepping } }: Summary): string[] {
  const step = stepping / steps;
  return [
    label,
    ...[nodes, threads].map(whole),
    duration(setup),
    whole(steps),
    figure(step),
    figure(1e6 * step / nodes),
  ];
}

/** The first steps of the paper's two largest runs, and what a step costs. */
export async function largestSizes(run: Runner): Promise<Findings> {
  const runs: [label: string, summary: Summary][] = [];
  for (const [label, request] of Object.entries(STARTS)) runs.push([label, (await run(request)).summary]);
  const costs = runs.map(([label, { seconds, steps }]) => `${figure(seconds.stepping / steps)} s (${label})`);
  return {
    criteria: runs.map((one) => finishes(...one)),
    details: [table([
      ["Run", "Nodes", "Threads", "Set-up", "Steps", "Seconds a step", "Microseconds a node-step"],
      ...runs.map((one) => costRow(...one)),
    ])],
    parts: [`On ${cpus()[0].model.trim()} a step takes ${costs.join(" and ")}.`],
  };
}
