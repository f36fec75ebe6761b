/// <reference lib="dom" />
import { layOutGrid, titledChart } from "./chart_grid.ts";
import { card, element } from "./dom.ts";
import { type Curve, lineChart } from "./line_chart.ts";
import { drawableRange, formatNumber, jointExtent } from "./numbers.ts";
import type { Run, Study } from "./runs.ts";
import type { Section } from "./section.ts";

/** One small chart for each quantity in the histories, if there are any. */
export function historyPlots({ runs }: Study): Section | undefined {
  const names = [...new Set(runs.flatMap(({ history }) => Object.keys(history).filter((key) => history[key].length)))];
  if (names.length === 0) return;
  const grid = element("div");
  return {
    root: card("history", "History", grid),
    draw({ state, changed }) {
      if (!changed("visible", "width")) return;
      const size = layOutGrid(grid, names.length);
      grid.replaceChildren(...names.map((name) => historyChart(name, state.visible, size)));
    },
  };
}

function historyChart(name: string, runs: readonly Run[], size: [number, number]): HTMLElement {
  const curves = runs.filter(({ history }) => Object.hasOwn(history, name)).map((run): Curve => ({
    run,
    points: run.history[name].map(([time, value]) => [time, value ?? NaN]),
  }));
  // A run that blew up would flatten the others, so it may leave the chart.
  const sound = curves.filter(({ run }) => run.status !== "failed");
  const values = (sound.length > 0 ? sound : curves).flatMap(({ points }) => points.map(([, value]) => value));
  const [low, high] = jointExtent([values]), positives = values.filter((value) => value > 0).sort((a, b) => a - b);
  const x = drawableRange(jointExtent(curves.map(({ points }) => points.map(([time]) => time))));
  const frame = { size, xLabel: "t", x };

  // Only where most of a curve would lie flat on a linear axis, and not for a start from round-off.
  if (low >= 0 && positives[Math.floor(positives.length / 4)] < high / 100) {
    const y = [Math.max(positives[0], positives[Math.floor(positives.length / 20)] / 100), high] as const;
    const logarithmic = mapValues(curves, (value) => value > 0 ? value : NaN);
    return titledChart(name, lineChart(logarithmic, { ...frame, y, logarithmic: true }));
  }
  // A conserved total moves only in its last digits, which no tick label has room for.
  if (low < high && high - low < 1e-4 * Math.abs(high)) {
    const changes = curves.map(({ run, points }): Curve => ({
      run,
      points: points.map(([time, value]) => [time, value - points[0][1]]),
    }));
    const scaled = changes.filter(({ run }) => sound.length === 0 || run.status !== "failed");
    const y = drawableRange(jointExtent(scaled.map(({ points }) => points.map(([, change]) => change))));
    return titledChart(`${name}, change from ${formatNumber(high)}`, lineChart(changes, { ...frame, y }));
  }
  return titledChart(name, lineChart(curves, { ...frame, y: drawableRange([low, high]) }));
}

function mapValues(curves: readonly Curve[], change: (value: number) => number): Curve[] {
  return curves.map(({ run, points }) => ({ run, points: points.map(([time, value]) => [time, change(value)]) }));
}
