/// <reference lib="dom" />
import { element } from "./dom.ts";

const GAP = 20;
const LEAST_WIDTH = 290;

/** The size of each of `count` small charts in a grid, whose columns this sets. */
export function layOutGrid(grid: HTMLElement, count: number): [number, number] {
  const columns = Math.max(1, Math.min(count, Math.floor((grid.clientWidth + GAP) / (LEAST_WIDTH + GAP))));
  Object.assign(grid.style, { display: "grid", gap: `${GAP}px`, gridTemplateColumns: `repeat(${columns}, 1fr)` });
  return [Math.floor((grid.clientWidth + GAP) / columns - GAP), 210];
}

/** A small chart under its name. */
export function titledChart(title: string, chart: Element): HTMLElement {
  return element("figure", { className: "small-chart" }, element("figcaption", {}, title), chart);
}
