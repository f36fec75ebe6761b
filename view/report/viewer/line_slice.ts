/// <reference lib="dom" />
import { button, card, element } from "./dom.ts";
import { quantityName } from "./layers.ts";
import { formatTo } from "./numbers.ts";
import type { Point, Study } from "./runs.ts";
import type { Section } from "./section.ts";
import { sliceChart } from "./slice_chart.ts";
import { middleLine, placeAt, type Update } from "./state.ts";

/** The chosen field of all runs along the line that the panels show. */
export function lineSlice(study: Study, update: Update, height: number): Section {
  const heading = element("span"), chart = element("div");
  const presets = element(
    "div",
    { className: "actions" },
    button("Horizontal", () => update({ line: middleLine(study, 0) })),
    button("Vertical", () => update({ line: middleLine(study, 1) })),
    button("Diagonal", () => update({ line: [placeAt(study, 0, 0), placeAt(study, 1, 1)] })),
  );
  const describe = (place: Point): string =>
    `(${study.bounds.map(([low, high], axis) => formatTo(place[axis], (high - low) / 1000)).join(", ")})`;
  return {
    root: card("slice", heading, presets, chart),
    draw({ state: { field, baseline, line }, layers, changed }) {
      if (!changed("field", "timeIndex", "baseline", "visible", "line", "width")) return;
      heading.textContent = `${quantityName(field, baseline)} from ${describe(line[0])} to ${describe(line[1])}`;
      chart.replaceChildren(sliceChart(layers, line, [chart.clientWidth, height]));
    },
  };
}
