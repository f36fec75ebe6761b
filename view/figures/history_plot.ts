import { InputError, unknownName } from "../../numerics/support/errors.ts";
import type { Interval } from "../derived/geometry.ts";
import { linePlotSvg, type Series } from "./line_plot.ts";
import { shortNumber } from "./ticks.ts";

/** Some columns of a history against time. */
export interface HistoryPlot {
  readonly columns: readonly string[];
  /** The times between which an exponential is fitted to each. */
  readonly fit?: Interval;
  /** The default is to be so with a fit. */
  readonly log?: boolean;
  readonly range?: Interval;
  readonly times?: Interval;
  readonly title?: string;
}

/** The least squares fit of ln |y| = a + rate t. */
function exponentialFit(
  name: string,
  t: readonly number[],
  y: readonly number[],
  [from, to]: Interval,
): { rate: number; curve: Series } {
  const rows = [...t.keys()].filter((row) => t[row] >= from && t[row] <= to), sign = Math.sign(y[rows[0]]);
  if (rows.length < 2) {
    throw new InputError(
      `The history runs from t = ${t[0]} to ${
        t.at(-1)
      }, and has fewer than two rows from ${from} to ${to}. Fit over a longer time.`,
    );
  }
  const bad = rows.find((row) => !(sign * y[row] > 0));
  if (bad !== undefined) {
    throw new InputError(
      `${name} is zero or changes its sign at t = ${t[bad]}, so it has no growth rate there. Fit over other times.`,
    );
  }
  const mean = (of: (row: number) => number): number => rows.reduce((sum, row) => sum + of(row), 0) / rows.length;
  const log = (row: number): number => Math.log(sign * y[row]), [middle, level] = [mean((row) => t[row]), mean(log)];
  const rate = mean((row) => (t[row] - middle) * (log(row) - level)) / mean((row) => (t[row] - middle) ** 2);
  const x = rows.map((row) => t[row]), fitted = x.map((time) => sign * Math.exp(level + rate * (time - middle)));
  return { rate, curve: { name: `rate ${shortNumber(rate)}`, x, y: fitted, style: "dashed" } };
}

/** The plot as an SVG document, and each column's growth rate if there is a fit. */
export async function historyPlot(
  history: Readonly<Record<string, readonly number[]>>,
  { columns, fit, log = fit !== undefined, range, times, title }: HistoryPlot,
): Promise<{ svg: string; rates: Record<string, number> }> {
  const { t } = history, rates: Record<string, number> = {};
  const series = columns.flatMap((name): Series[] => {
    if (!Object.hasOwn(history, name)) throw unknownName("column of the history", name, Object.keys(history));
    const own = { name: columns.length > 1 || fit ? name : "", x: t, y: history[name] };
    if (!fit) return [own];
    const { rate, curve } = exponentialFit(name, t, history[name], fit);
    rates[name] = rate;
    return [own, curve];
  });
  return {
    svg: await linePlotSvg({
      title,
      x: { label: "t", range: times },
      y: { label: columns.join(", "), log, range },
      series,
    }),
    rates,
  };
}
