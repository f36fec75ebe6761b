/// <reference lib="dom" />
import { MESH_INKS } from "../../figures/mesh_ink.ts";
import { type ColourScale, colourScale, drawColourBar } from "./colour_scale.ts";
import { card, element } from "./dom.ts";
import { FieldRenderer, hasWebGl } from "./field_renderer.ts";
import { attachGestures } from "./gestures.ts";
import { quantityName } from "./layers.ts";
import { formatNumber, formatTo } from "./numbers.ts";
import { AXIS_ROOM, Panel } from "./panel.ts";
import type { Study } from "./runs.ts";
import type { Section } from "./section.ts";
import type { State, Update } from "./state.ts";
import { Viewport } from "./viewport.ts";

const GAP = 14;
const CAPTION_HEIGHT = 28;
const COLOUR_BAR_WIDTH = 110;
const HELP = "Scroll to zoom, drag to pan, double-click to reset. Drag the line or its ends to move the slice.";
const NO_WEBGL = "This browser has no WebGL 2, so the pictures cannot be drawn. " +
  "The values under the pointer, the line slice and the plots still work.";

/** The runs' fields side by side, with one view and one colour scale. */
export function fieldPanels(study: Study, state: Readonly<State>, update: Update): Section {
  const renderer = hasWebGl() ? new FieldRenderer(study) : undefined;
  const heading = element("span"), hint = element("p", { className: "hint" });
  const grid = element("div", { className: "panels" }), bar = element("canvas", { id: "colour-bar", role: "img" });
  const warning = renderer ? "" : element("p", { className: "problem", role: "alert" }, NO_WEBGL);
  const root = card("fields", heading, warning, element("div", { className: "stage" }, grid, bar), hint);
  let scale: ColourScale, size: [number, number], hasNaN = false;
  const viewport = (): Viewport => new Viewport(study, state.view, ...size);
  const panels = new Map(study.runs.map((run) => [run, new Panel(run)]));
  for (const { overlay } of panels.values()) attachGestures(overlay, viewport, { study, state, update });

  return {
    root,
    draw({ state: shown, layers, changed }) {
      const recoloured = changed("field", "baseline", "visible", "holdScale", "logScale", "timeIndex");
      if (changed("field", "baseline", "logScale") || (recoloured && !shown.holdScale)) {
        scale = colourScale(layers, shown);
      }
      if (changed("visible", "baseline", "width")) {
        const layout = arrange(study, layers.length, hint.clientWidth - COLOUR_BAR_WIDTH);
        size = layout.size;
        grid.style.gridTemplateColumns = `repeat(${layout.columns}, auto)`;
        grid.replaceChildren(...layers.map(({ run }) => panels.get(run)!.root));
      }
      if (recoloured || changed("width", "view", "showMesh")) {
        const time = formatNumber(study.times[shown.timeIndex]);
        heading.textContent = `${quantityName(shown.field, shown.baseline)} at t = ${time}`;
        bar.ariaLabel = `Colour scale from ${scale.range.map((end) => formatNumber(end)).join(" to ")}`;
        drawColourBar(bar, scale, Math.max(160, size[1]));
        for (const layer of layers) {
          const panel = panels.get(layer.run)!;
          panel.drawField(layer, scale, viewport(), renderer);
          if (shown.showMesh && layer.mesh) {
            panel.drawMesh(layer.mesh, viewport(), renderer ? scale.meshInk : MESH_INKS.onLight);
          }
        }
      }
      for (const layer of layers) panels.get(layer.run)!.drawMarks(layer, shown, viewport());
      const place = shown.pointer?.map((coordinate) => formatTo(coordinate, viewport().pixel));
      if (recoloured) hasNaN = layers.some(({ values }) => values?.some(Number.isNaN));
      hint.textContent = place ? `x = ${place[0]}, y = ${place[1]}` : HELP + (hasNaN ? " Magenta marks NaN." : "");
    },
  };
}

/** The number of columns that gives the largest pictures on about one screen, and their size. */
function arrange({ bounds: [x, y] }: Study, count: number, room: number): { columns: number; size: [number, number] } {
  // A very long or tall domain still gets a picture that is worth zooming in.
  const aspect = Math.min(6, Math.max(1 / 3, (x[1] - x[0]) / (y[1] - y[0])));
  const screenHeight = Math.max(420, innerHeight - 230), leastWidth = 230 * Math.sqrt(aspect);
  let best = { columns: 1, width: 0 };
  for (let columns = 1; columns <= Math.max(1, count); columns++) {
    const rows = Math.ceil(count / columns);
    const byWidth = (room + GAP) / columns - GAP - AXIS_ROOM.left;
    const byHeight = aspect * ((screenHeight + GAP) / rows - GAP - AXIS_ROOM.bottom - CAPTION_HEIGHT);
    const width = Math.min(byWidth, Math.max(byHeight, leastWidth));
    const savesRow = rows < Math.ceil(count / best.columns);
    // Pictures in one row are easier to compare, which is worth a little size.
    if (width > best.width || (savesRow && width > 0.85 * best.width)) best = { columns, width };
  }
  const width = Math.max(60, Math.floor(best.width));
  return { columns: best.columns, size: [width, Math.round(width / aspect)] };
}
