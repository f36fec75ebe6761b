import type { HistoryCurves, ReportVariant } from "./report_data.ts";

/** Longer histories are thinned to about this many points a curve, which is more than a plot has pixels for. */
export const HISTORY_POINTS = 400;

/** Each column against time. Thinning keeps the ends and each stretch's extremes, so no spike is lost. */
export function historyCurves({ label, history }: Pick<ReportVariant, "label" | "history">): HistoryCurves {
  const { t: times, ...columns } = history;
  return Object.fromEntries(
    Object.entries(columns).map(([name, values]) => {
      if (times?.length !== values.length) {
        throw new Error(`The history column "${name}" of "${label}" needs a column "t" of the same length.`);
      }
      return [name, rowsToKeep(values).map((row): [number, number] => [times[row], values[row]])];
    }),
  );
}

function rowsToKeep(values: readonly number[]): number[] {
  if (values.length <= HISTORY_POINTS) return values.map((_, row) => row);
  const rows = new Set([0, values.length - 1]), stretch = Math.ceil(2 * values.length / HISTORY_POINTS);
  for (let first = 0; first < values.length; first += stretch) {
    let lowest = first, highest = first;
    for (let row = first; row < Math.min(first + stretch, values.length); row++) {
      if (!Number.isFinite(values[row])) continue;
      if (!Number.isFinite(values[lowest]) || values[row] < values[lowest]) lowest = row;
      if (!Number.isFinite(values[highest]) || values[row] > values[highest]) highest = row;
    }
    rows.add(lowest).add(highest);
  }
  return [...rows].sort((a, b) => a - b);
}
