import type { Snapshot } from "../../numerics/fem/snapshot.ts";
import type { Summary } from "../../core/summary.ts";
import type { ReportFigures, ReportFrame, ReportMesh, ReportVariant } from "./report_data.ts";

const SHOWN_ROLES = ["viscosity", "cleaning", "limiter", "integrator", "indicator"];

interface Entry {
  mesh?: ReportMesh;
  frame?: ReportFrame;
  history?: Record<string, number>;
}

/** A frame, as one line of a run's record. The first on each mesh needs `withMesh`. A `profile` is plotted along x. */
export async function reportEntry(snapshot: Snapshot, withMesh: boolean, profile = false): Promise<string> {
  const { encodeFrame, encodeMesh } = await import("./encode.ts");
  const mesh = withMesh ? await encodeMesh(snapshot, profile) : undefined;
  const entry: Entry = { mesh, frame: await encodeFrame(snapshot) };
  return JSON.stringify(entry) + "\n";
}

/** The web page of one run. Its `record` has lines from `reportEntry`, and lines of JSON `{ history: { t, ... } }`. */
export async function reportPage(title: string, record: string, summary: Summary): Promise<string> {
  const { reportHtml } = await import("./report_html.ts");
  return reportHtml({ title, variants: [recordedVariant(title, record, summary)] });
}

/** The figures that tables show of a run. The error is the L1 error of `field`, by default the first one measured. */
export function figuresOf(summary: Summary, field?: string): ReportFigures {
  const { errors = {}, divergence, min, drift, steps, seconds, nodes } = summary, drifts = Object.values(drift);
  return {
    error: (field ? errors[field] : Object.values(errors)[0])?.L1,
    divergence,
    minPressure: min.p,
    drift: drifts.length > 0 ? Math.max(...drifts) : undefined,
    steps,
    seconds: seconds.setup + seconds.stepping,
    nodes,
    nodeSteps: summary.nodeSteps ?? nodes * steps,
  };
}

/** The conserved totals mostly show round-off, so they come after the curves that tell methods apart. */
function placeOf(column: string, { drift }: Summary): number {
  return column.startsWith("total_") ? 3 : column in drift ? 2 : column === "dt" || column === "nodes" ? 1 : 0;
}

/** A frame is on the latest mesh that has been recorded. */
function framesOf(entries: readonly Entry[]): Pick<ReportVariant, "mesh" | "laterMeshes" | "frames"> {
  const meshes: ReportMesh[] = [];
  const frames = entries.flatMap(({ mesh, frame }) => {
    if (mesh) meshes.push(mesh);
    return !frame ? [] : meshes.length > 1 ? { ...frame, mesh: meshes.length - 2 } : frame;
  });
  return { mesh: meshes[0], laterMeshes: meshes.slice(1), frames };
}

function settingsOf({ configuration: { degree, cfl, adapt, maxNodes, plugins } }: Summary): Record<string, string> {
  const settings: Record<string, string> = { degree: `${degree}`, cfl: `${cfl}` };
  if (adapt) settings.adapt = `${adapt}`;
  if (maxNodes) settings["max nodes"] = `${maxNodes}`;
  for (const { role, name } of plugins.filter(({ role }) => SHOWN_ROLES.includes(role))) {
    settings[role] = role in settings ? `${settings[role]}, ${name}` : name;
  }
  return settings;
}

/** A run as the report shows it, from its record. */
export function recordedVariant(
  label: string,
  record: string,
  summary: Summary,
  errorField?: string,
): ReportVariant {
  // The last line is empty, or cut short by a full disk.
  const entries: Entry[] = record.split("\n").slice(0, -1).map((line) => JSON.parse(line));
  const rows = entries.flatMap(({ history }) => history ? [history] : []).filter((row, i, all) =>
    row.t !== all[i - 1]?.t
  );
  const columns = Object.keys(rows[0] ?? { t: 0 }).filter((column) => column !== "step")
    .sort((a, b) => placeOf(a, summary) - placeOf(b, summary));
  // No step leads to the first row, so the first known size stands in for its zero.
  if (rows[0]?.dt === 0 && rows.length > 1) rows[0].dt = rows[1].dt;
  return {
    label,
    status: summary.status,
    reason: summary.reason,
    ...framesOf(entries),
    history: Object.fromEntries(columns.map((column) => [column, rows.map((row) => row[column])])),
    figures: figuresOf(summary, errorField),
    configuration: settingsOf(summary),
  };
}
