/// <reference lib="dom" />
import type { Point, Study } from "./runs.ts";
import { type State, type Update, wholeView } from "./state.ts";
import type { Viewport } from "./viewport.ts";

const GRAB_PIXELS = 8;
const MAX_ZOOM = 1000;

type Grip = "start" | "end" | "line" | "view";

/** The magnification that one wheel event asks for. */
export function wheelZoom(event: WheelEvent): number {
  const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
  return Math.exp(-0.002 * pixels);
}

/** Lets the pointer on one panel pan, zoom, probe and move the slice line, for all panels. */
export function attachGestures(
  surface: HTMLElement,
  currentViewport: () => Viewport,
  { study, state, update }: { study: Study; state: Readonly<State>; update: Update },
): void {
  let drag: { grip: Grip; from: Point; line: State["line"]; view: State["view"] } | undefined;

  function pixelOf(event: MouseEvent): Point {
    const { left, top } = surface.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  function gripAt([x, y]: Point): Grip {
    const [[ax, ay], [bx, by]] = state.line.map((end) => currentViewport().toPixels(end));
    if (Math.hypot(x - ax, y - ay) < 1.5 * GRAB_PIXELS) return "start";
    if (Math.hypot(x - bx, y - by) < 1.5 * GRAB_PIXELS) return "end";
    const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2);
    const distance = Math.hypot(ax + along * (bx - ax) - x, ay + along * (by - ay) - y);
    return along > 0 && along < 1 && distance < GRAB_PIXELS ? "line" : "view";
  }

  function inDomain(place: Point): Point {
    const [x, y] = study.bounds.map(([low, high], axis) => Math.min(high, Math.max(low, place[axis])));
    return [x, y];
  }

  surface.onpointerdown = (event) => {
    if (event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    drag = { grip: gripAt(pixelOf(event)), from: pixelOf(event), line: state.line, view: state.view };
  };
  surface.onpointerup = surface.onpointercancel = () => drag = undefined;
  surface.onpointerleave = () => update({ pointer: undefined });
  surface.ondblclick = () => update({ view: wholeView(study) });

  surface.onpointermove = (event) => {
    const pixel = pixelOf(event), viewport = currentViewport();
    if (!drag) {
      surface.style.cursor = gripAt(pixel) === "view" ? "crosshair" : "move";
      return update({ pointer: viewport.toPlace(pixel) });
    }
    const dx = (pixel[0] - drag.from[0]) * viewport.pixel, dy = (drag.from[1] - pixel[1]) * viewport.pixel;
    const { grip, view: { centre, zoom }, line: [start, end] } = drag;
    if (grip === "view") return update({ view: { centre: inDomain([centre[0] - dx, centre[1] - dy]), zoom } });
    const moved = ([x, y]: Point): Point => inDomain([x + dx, y + dy]);
    update({ line: [grip === "end" ? start : moved(start), grip === "start" ? end : moved(end)], pointer: undefined });
  };

  surface.addEventListener("wheel", (event) => {
    const { centre, zoom } = state.view, wanted = Math.min(MAX_ZOOM, zoom * wheelZoom(event));
    // Once the whole domain shows, the wheel scrolls the page.
    if (wanted <= 1 && zoom === 1) return;
    event.preventDefault();
    if (wanted <= 1) return update({ view: wholeView(study) });
    const [x, y] = currentViewport().toPlace(pixelOf(event)), share = zoom / wanted;
    update({ view: { centre: inDomain([x + share * (centre[0] - x), y + share * (centre[1] - y)]), zoom: wanted } });
  }, { passive: false });
}
