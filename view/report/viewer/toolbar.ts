/// <reference lib="dom" />
import { button, element, nameTag } from "./dom.ts";
import { formatNumber } from "./numbers.ts";
import type { Study } from "./runs.ts";
import type { Section } from "./section.ts";
import type { State, Update } from "./state.ts";

const FRAME_MILLISECONDS = 350;

/** The controls: field, time, difference view, mesh, and the legend that switches runs on and off. */
export function toolbar(study: Study, state: Readonly<State>, update: Update): Section {
  const { runs, times, fields } = study;
  const field = element("select", { id: "field" }, ...fields.map((name) => new Option(name, name)));
  field.onchange = () => update({ field: field.value });

  const slider = element("input", { id: "time", type: "range", max: String(times.length - 1), ariaLabel: "Time" });
  slider.oninput = () => update({ timeIndex: slider.valueAsNumber });
  const clock = element("output", { id: "clock" });
  let playing = false, timer: ReturnType<typeof setTimeout> | undefined;
  const advance = (): void => update({ timeIndex: (state.timeIndex + 1) % times.length });
  const play = button("Play", () => {
    playing = !playing;
    play.textContent = playing ? "Pause" : "Play";
    clearTimeout(timer);
    if (playing) advance();
  });
  play.id = "play";
  play.disabled = slider.disabled = times.length < 2;

  const comparable = runs.filter(({ frames }) => frames.length > 0);
  const baseline = element("select", { id: "baseline" }, new Option("none"));
  baseline.append(...comparable.map(({ label }) => new Option(label)));
  baseline.onchange = () => update({ baseline: comparable[baseline.selectedIndex - 1] });

  const hold = element("input", { id: "hold", type: "checkbox", onchange: () => update({ holdScale: hold.checked }) });
  const log = element("input", { id: "log", type: "checkbox", onchange: () => update({ logScale: log.checked }) });
  const mesh = element("input", { id: "mesh", type: "checkbox", onchange: () => update({ showMesh: mesh.checked }) });
  const controls = element(
    "div",
    { className: "controls" },
    element("label", {}, "Field", field),
    comparable.length > 1 ? element("label", {}, "Difference from", baseline) : "",
    element("div", { className: "time" }, play, slider, clock),
    study.lineAxis === undefined ? element("label", {}, hold, "Hold colour scale") : "",
    study.lineAxis === undefined ? element("label", {}, log, "Logarithmic") : "",
    element("label", {}, mesh, "Show mesh"),
  );
  const root = element("nav", {}, times.length > 0 ? controls : "", runs.length > 1 ? legend(study, update) : "");
  return {
    root,
    draw({ state: { timeIndex }, changed }) {
      if (!changed("timeIndex")) return;
      slider.value = String(state.timeIndex);
      clock.textContent = `t = ${formatNumber(times[timeIndex])}`;
      // Counted from each drawing, so that a slow machine skips no frame.
      clearTimeout(timer);
      if (playing) timer = setTimeout(advance, Math.min(FRAME_MILLISECONDS, 8000 / times.length));
    },
  };
}

function legend({ runs }: Study, update: Update): HTMLElement {
  const onchange = (): void => update({ visible: runs.filter((_, index) => boxes[index].checked) });
  const boxes = runs.map(() => element("input", { type: "checkbox", checked: true, onchange }));
  return element(
    "div",
    { id: "legend" },
    ...runs.map((run, index) => element("label", {}, boxes[index], nameTag(run))),
  );
}
