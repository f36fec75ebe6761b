/// <reference lib="dom" />
import type { ReportFigures } from "../report_data.ts";
import { card, element, nameTag } from "./dom.ts";
import { formatNumber } from "./numbers.ts";
import type { Run } from "./runs.ts";

interface Column {
  readonly key: keyof ReportFigures;
  readonly heading: string;
  readonly format: (value: number) => string;
  /** Whether the lowest value is the best. */
  readonly ranked?: boolean;
}

/** The runs' figures, with the best of the finished runs in bold. */
export function resultsTable(runs: readonly Run[], errorLabel: string): HTMLElement {
  const scientific = (value: number): string => value === 0 ? "0" : value.toExponential(2);
  const count = (value: number): string => value.toLocaleString("en");
  const meshChanges = runs.some(({ figures: { nodes, steps, nodeSteps } }) =>
    nodeSteps && nodeSteps !== nodes! * steps!
  );
  const all: Column[] = [
    { key: "error", heading: errorLabel, format: scientific, ranked: true },
    { key: "divergence", heading: "Divergence", format: scientific, ranked: true },
    { key: "minPressure", heading: "Lowest p", format: (value) => formatNumber(value, 3) },
    { key: "drift", heading: "Drift", format: scientific },
    { key: "nodes", heading: meshChanges ? "Nodes at the end" : "Nodes", format: count },
    { key: "steps", heading: "Steps", format: count },
    ...meshChanges ? [{ key: "nodeSteps", heading: "Node-steps", format: count, ranked: true } as const] : [],
    { key: "seconds", heading: "Seconds", format: (value) => value.toFixed(value < 10 ? 2 : 1), ranked: true },
  ];
  const columns = all.filter(({ key }) => runs.some(({ figures }) => figures[key] !== undefined));
  const finished = runs.filter(({ status }) => status === "finished");

  function cell(run: Run, { key, format, ranked }: Column): HTMLElement {
    const value = run.figures[key], rivals = finished.map(({ figures }) => figures[key] ?? Infinity);
    const isBest = ranked && rivals.length > 1 && finished.includes(run) && value === Math.min(...rivals);
    const text = value === undefined ? "–" : Number.isFinite(value) ? format(value) : "NaN";
    return element("td", { className: isBest ? "best" : "" }, text);
  }

  const rows = runs.flatMap((run) => {
    const badge = run.status === "finished" ? "" : element("span", { className: `badge ${run.status}` }, run.status);
    const row = element("tr", {}, element("th", {}, nameTag(run), badge), ...columns.map((key) => cell(run, key)));
    if (!run.reason) return [row];
    return [row, element("tr", { className: "reason" }, element("td", { colSpan: columns.length + 1 }, run.reason))];
  });
  const headings = ["Run", ...columns.map(({ heading }) => heading)];
  return card("results", runs.length > 1 ? "Comparison" : "Result", table(headings, rows));
}

/** The settings that all runs share, then those that differ; nothing if no run states any. */
export function configurationTable(runs: readonly Run[]): HTMLElement | undefined {
  const configured = runs.filter(({ configuration }) => configuration);
  const keys = [...new Set(configured.flatMap(({ configuration }) => Object.keys(configuration!)))];
  if (keys.length === 0) return;
  const setting = ({ configuration }: Run, key: string): string => configuration![key] ?? "–";
  const varied = keys.filter((key) => new Set(configured.map((run) => setting(run, key))).size > 1);
  const shared = keys.filter((key) => !varied.includes(key))
    .map((key) => element("div", {}, element("dt", {}, key), element("dd", {}, setting(configured[0], key))));
  const rows = configured.map((run) =>
    element("tr", {}, element("th", {}, nameTag(run)), ...varied.map((key) => element("td", {}, setting(run, key))))
  );
  const differences = varied.length > 0 ? table(["Run", ...varied], rows) : "";
  return card("configuration", "Configuration", element("dl", {}, ...shared), differences);
}

function table(headings: readonly string[], rows: readonly HTMLElement[]): HTMLElement {
  const head = element("thead", {}, element("tr", {}, ...headings.map((heading) => element("th", {}, heading))));
  return element("div", { className: "scroller" }, element("table", {}, head, element("tbody", {}, ...rows)));
}
