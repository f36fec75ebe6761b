import type { Plugin, Simulation } from "../core/plugin.ts";
import type { Summary } from "../core/summary.ts";
import { exists } from "../plugins/output/files.ts";
import { columns } from "./command.ts";
import { counted, duration, figure, shortPath } from "./text.ts";

function describePlugin({ name, options = {} }: Plugin): string {
  const shown = Object.entries(options).filter(([, value]) => ["number", "string", "boolean"].includes(typeof value))
    .map(([key, value]) => `${key} ${typeof value === "number" ? Number(value.toPrecision(4)) : value}`);
  return shown.length > 0 ? `${name} (${shown.join(", ")})` : name;
}

/** What a run is about to do. */
export function openingText({ scenario, space: { degree, whole }, comm, plugins, cfl, time }: Simulation): string {
  const workers = counted(comm.size, comm.kind === "mpi" ? "MPI rank" : "thread");
  const roles = Object.entries(Object.groupBy(plugins, ({ role }) => role));
  return `${scenario.name}: P${degree}, ${counted(whole.nodes, "node")}, ${counted(whole.cells, "cell")}, ` +
    `t = ${figure(time)} to ${scenario.endTime}, CFL ${cfl}, ${workers}\n` +
    columns(roles.map(([role, members]) => [role, members.map(describePlugin).join(", ")]));
}

function listed(record: Readonly<Record<string, number>>, show: (value: number) => string = figure): string {
  return Object.entries(record).map(([name, value]) => `${name} ${show(value)}`).join(", ");
}

/** A folder's files, with each numbered series as one entry. */
function filesIn(folder: string): string {
  if (!exists(folder)) return "none, as the folder is gone";
  const names = [...Deno.readDirSync(folder)].map(({ name }) => name).sort();
  const groups = Object.entries(Object.groupBy(names, (name) => name.replace(/_\d{4,}(_\d+)?\./, "_*.")));
  return groups.map(([pattern, files]) => files!.length > 1 ? `${pattern} (${files!.length})` : files![0]).join(", ");
}

/** How a run ended, where its time went and where its files are. */
export function closingText(summary: Summary, folder: string): string {
  const { status, time, steps, nodes, nodeSteps = nodes * steps, seconds, errors = {}, interventions, divergence } =
    summary;
  const phases = Object.entries({ "set-up": seconds.setup, ...seconds.phases })
    .filter(([, spent]) => spent >= 0.02 * seconds.total).sort(([, a], [, b]) => b - a);
  const rows = [
    ["lowest", listed(summary.min)],
    ["drift", listed(summary.drift)],
    ["div B", divergence === undefined ? "" : figure(divergence)],
    ["L1 errors", listed(Object.fromEntries(Object.entries(errors).map(([name, { L1 }]) => [name, L1])))],
    ...Object.entries(interventions)
      .map(([what, count]) => ["counted", `${what}: ${Number.isInteger(count) ? count : figure(count)}`]),
    [
      "nodes",
      steps > 0 && nodeSteps !== nodes * steps
        ? `${nodes} at the end, ${Math.round(nodeSteps / steps)} on average`
        : "",
    ],
    ["speed", steps > 0 ? `${figure(nodeSteps / seconds.stepping / 1e6)} million node-steps a second` : ""],
    ["time", listed(Object.fromEntries(phases), (spent) => `${Math.round(100 * spent / seconds.total)}%`)],
    ["files", `${shortPath(folder)}: ${filesIn(folder)}`],
  ];
  return `${status[0].toUpperCase()}${status.slice(1)} at t = ${Number(time.toPrecision(6))} after ` +
    `${counted(steps, "step")} in ${duration(seconds.total)}\n${columns(rows.filter(([, text]) => text))}`;
}
