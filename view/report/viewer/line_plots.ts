/// <reference lib="dom" />
import { layOutGrid, titledChart } from "./chart_grid.ts";
import { card, element, nameTag } from "./dom.ts";
import { wheelZoom } from "./gestures.ts";
import { layersOf, quantityName } from "./layers.ts";
import { CHART_MARGINS } from "./line_chart.ts";
import { formatNumber } from "./numbers.ts";
import type { Study } from "./runs.ts";
import type { Section } from "./section.ts";
import { sliceChart } from "./slice_chart.ts";
import { middleLine, placeAt, type State, type Update } from "./state.ts";

const NARROWEST_SHARE = 1e-4;

/** For 1D runs and strips: the chosen field large and the others small, over one stretch of the axis. */
export function linePlots(study: Study, axis: 0 | 1, state: Readonly<State>, update: Update): Section {
  const heading = element("span"), chart = element("div", { id: "line-plot" }), grid = element("div");
  const remarks = element("div", { className: "remarks" });
  const hint = element("p", { className: "hint" }, "Scroll to zoom, drag to pan, double-click to reset.");
  attachZoom(chart, study, axis, state, update);
  return {
    root: card("fields", heading, chart, remarks, hint, grid),
    async draw({ state: shown, layers, changed }) {
      if (!changed("field", "timeIndex", "baseline", "visible", "line", "width", "showMesh")) return;
      const time = formatNumber(study.times[shown.timeIndex]);
      heading.textContent = `${quantityName(shown.field, shown.baseline)} at t = ${time}`;
      chart.replaceChildren(sliceChart(layers, shown.line, [chart.clientWidth, 420], shown.showMesh));
      remarks.replaceChildren(
        ...layers.flatMap(({ run, remark }) => remark ? element("p", {}, nameTag(run), " ", remark) : []),
      );
      const others = study.fields.filter((field) => field !== shown.field && field !== "schlieren");
      const size = layOutGrid(grid, others.length);
      const charts = others.map(async (field) =>
        titledChart(
          quantityName(field, shown.baseline),
          sliceChart(await layersOf(study, shown, field), shown.line, size),
        )
      );
      grid.replaceChildren(...await Promise.all(charts));
    },
  };
}

/** The slice line is the visible stretch, so zooming and panning move its ends. */
function attachZoom(chart: HTMLElement, study: Study, axis: 0 | 1, state: Readonly<State>, update: Update): void {
  const [low, high] = study.bounds[axis], { marginLeft, marginRight } = CHART_MARGINS;
  const frameWidth = (): number => chart.clientWidth - marginLeft - marginRight;
  const visibleShares = (): number[] => state.line.map((end) => (end[axis] - low) / (high - low));
  let lastX: number | undefined;

  function show(from: number, span: number): void {
    const first = Math.min(1 - span, Math.max(0, from));
    const [start, end] = [first, first + span].map((at) => axis ? placeAt(study, 0.5, at) : placeAt(study, at, 0.5));
    update({ line: [start, end] });
  }

  chart.ondblclick = () => update({ line: middleLine(study, axis) });
  // Captured, or the plot would take the press to pin its tip.
  chart.addEventListener("pointerdown", (event) => {
    event.stopPropagation();
    chart.setPointerCapture(event.pointerId);
    lastX = event.clientX;
  }, { capture: true });
  chart.onpointerup = chart.onpointercancel = () => lastX = undefined;
  chart.onpointermove = ({ clientX }) => {
    if (lastX === undefined) return;
    const [from, to] = visibleShares();
    show(from + (lastX - clientX) / frameWidth() * (to - from), to - from);
    lastX = clientX;
  };
  chart.addEventListener("wheel", (event) => {
    const [from, to] = visibleShares();
    const span = Math.min(1, Math.max(NARROWEST_SHARE, (to - from) / wheelZoom(event)));
    // Once the whole domain shows, the wheel scrolls the page.
    if (span === 1 && to - from === 1) return;
    event.preventDefault();
    const at = (event.clientX - chart.getBoundingClientRect().left - marginLeft) / frameWidth();
    show(from + at * (to - from - span), span);
  }, { passive: false });
}
