/// <reference lib="dom" />
import { messageOf } from "../../../numerics/support/errors.ts";
import type { PageData } from "../report_data.ts";
import { costPlot } from "./cost_plot.ts";
import { element } from "./dom.ts";
import { fieldPanels } from "./field_panels.ts";
import { historyPlots } from "./history_plots.ts";
import { type Layer, layersOf } from "./layers.ts";
import { linePlots } from "./line_plots.ts";
import { lineSlice } from "./line_slice.ts";
import { formatNumber } from "./numbers.ts";
import { loadStudy, type Study } from "./runs.ts";
import type { Section } from "./section.ts";
import { type Changed, initialState, type State, type Update } from "./state.ts";
import { configurationTable, resultsTable } from "./tables.ts";
import { toolbar } from "./toolbar.ts";

const main = document.querySelector("main")!;
start().catch(showFailure);

async function start(): Promise<void> {
  const page: PageData = JSON.parse(document.getElementById("data")!.textContent!);
  const study = await loadStudy(page), state = initialState(study);
  let drawn: State | undefined, layers: Layer[] = [], drawing = false;

  // Changes that arrive during a drawing are gathered into the next one.
  const update: Update = (change) => {
    Object.assign(state, change);
    if (drawing) return;
    drawing = true;
    main.ariaBusy = "true";
    requestAnimationFrame(() => draw().catch(showFailure));
  };

  async function draw(): Promise<void> {
    const shown = { ...state }, before = drawn;
    const changed: Changed = (...parts) => !before || parts.some((part) => before[part] !== shown[part]);
    if (changed("field", "timeIndex", "baseline", "visible")) layers = await layersOf(study, shown, shown.field);
    for (const section of sections) await section?.draw({ state: shown, layers, changed });
    drawn = shown;
    drawing = false;
    if ((Object.keys(state) as (keyof State)[]).some((part) => state[part] !== shown[part])) update({});
    else main.ariaBusy = "false";
  }

  const controls = toolbar(study, state, update), fields = fieldSections(study, state, update);
  const cost = costPlot(study, page.errorLabel), history = historyPlots(study);
  const sections = [controls, ...fields, cost, history];
  main.replaceChildren(
    element("header", {}, element("h1", {}, page.title), element("p", {}, subtitle(page, study))),
    controls.root,
    element("div", { className: sliceFitsBeside(study) ? "pair" : "" }, ...fields.map(({ root }) => root)),
    element("div", { className: "pair" }, resultsTable(study.runs, page.errorLabel), cost?.root ?? ""),
    history?.root ?? "",
    configurationTable(study.runs) ?? "",
    element("div", { id: "notes" }, ...page.notes.map((note) => element("p", {}, note))),
  );
  new ResizeObserver(() => update({ width: main.clientWidth })).observe(main);
}

function fieldSections(study: Study, state: State, update: Update): Section[] {
  if (study.times.length === 0) return [];
  if (study.lineAxis !== undefined) return [linePlots(study, study.lineAxis, state, update)];
  return [fieldPanels(study, state, update), lineSlice(study, update, sliceFitsBeside(study) ? 500 : 300)];
}

function sliceFitsBeside({ runs, bounds: [x, y] }: Study): boolean {
  return runs.length === 1 && x[1] - x[0] < 1.5 * (y[1] - y[0]);
}

function subtitle({ meshes }: PageData, { runs, times }: Study): string {
  const failed = runs.filter(({ status }) => status === "failed").length;
  const planes = new Set(meshes.flatMap(({ sliceZ }) => sliceZ === undefined ? [] : formatNumber(sliceZ)));
  return [
    runs.length > 1 ? `${runs.length} variants` + (failed ? `, ${failed} failed` : "") : runs[0].label,
    times.length > 0 ? `to t = ${formatNumber(times.at(-1)!)}` : "no fields were stored",
    ...planes.size > 0 ? [`slice at z = ${[...planes].join(", ")}`] : [],
  ].join(" · ");
}

function showFailure(error: unknown): void {
  console.error(error);
  main.prepend(element("p", { className: "problem", role: "alert" }, `The report failed: ${messageOf(error)}`));
  main.ariaBusy = "false";
}
