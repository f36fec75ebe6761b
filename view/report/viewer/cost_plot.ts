/// <reference lib="dom" />
import { dot, plot, type ScaleOptions, text } from "@observablehq/plot";
import { card, element } from "./dom.ts";
import { axis, CHART_MARGINS, CHART_STYLE } from "./line_chart.ts";
import { drawableRange, formatNumber, jointExtent } from "./numbers.ts";
import type { Run, Study } from "./runs.ts";
import type { Section } from "./section.ts";

const MOST_LABELS = 6;

/** Each finished run's error against its wall-clock time, if any has both. */
export function costPlot({ runs }: Study, errorLabel: string): Section | undefined {
  const isMeasured = ({ status, figures }: Run): boolean =>
    status === "finished" && Number.isFinite(figures.error) && Number.isFinite(figures.seconds);
  if (!runs.some(isMeasured)) return;
  const chart = element("div");
  const hint = element("p", { className: "hint" }, "Lower left is better.");
  return {
    root: card("cost", `${errorLabel} against time taken`, chart, hint),
    draw({ state, changed }) {
      if (!changed("visible", "width")) return;
      const measured = state.visible.filter(isMeasured);
      const x = measured.map(({ figures }) => figures.seconds!), y = measured.map(({ figures }) => figures.error!);
      const title = measured.map(({ label }, at) => `${label}\n${formatNumber(y[at])} in ${formatNumber(x[at], 3)} s`);
      const colours = measured.map(({ colour }) => colour);
      chart.replaceChildren(plot({
        width: chart.clientWidth,
        height: 300,
        ...CHART_MARGINS,
        style: CHART_STYLE,
        color: { type: "identity" },
        x: { ...costAxis(x), label: "seconds", labelAnchor: "center", labelArrow: "none" },
        y: { ...costAxis(y), label: null },
        marks: [
          dot(measured, { x, y, r: 7, fill: colours, stroke: "white", title, tip: true }),
          ...labelOffsets(x, y).map((dy, at) =>
            text([measured[at]], { x: [x[at]], y: [y[at]], text: "label", fill: [colours[at]], dy })
          ),
        ],
      }));
    },
  };
}

/** How far below its dot each label goes. One that would meet a neighbour's goes under the dot, and a crowd gets none. */
function labelOffsets(x: readonly number[], y: readonly number[]): number[] {
  const [across, up] = [x, y].map((values) => {
    const { type, domain } = costAxis(values), place = type === "log" ? Math.log : Number;
    const [low, high] = (domain as number[]).map((end) => place(end));
    return values.map((value) => (place(value) - low) / (high - low));
  });
  const closeAbove = x.map((_, k) =>
    x.filter((_, j) => Math.abs(across[j] - across[k]) < 0.3 && (up[j] - up[k] || j - k) > 0 && up[j] - up[k] < 0.1)
      .length
  );
  return x.length > MOST_LABELS ? [] : closeAbove.map((count) => count === 0 ? -15 : 3 + 13 * count);
}

/** Logarithmic if the values span well over a decade, else from zero, so that ratios can be read either way. */
function costAxis(values: readonly number[]): ScaleOptions {
  const [low, high] = jointExtent([values]);
  if (low > 0 && high > 30 * low) return axis([low / 1.5, high * 1.5], 5, true, true);
  return axis(drawableRange([0, 1.2 * high]), 5, false, false);
}
