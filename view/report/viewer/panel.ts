/// <reference lib="dom" />
import { type ElementEdges, elementEdges } from "../../derived/elements.ts";
import { inkMesh } from "../../figures/mesh_ink.ts";
import type { DecodedMesh } from "../decode.ts";
import type { ColourScale } from "./colour_scale.ts";
import { element, freshContext, nameTag } from "./dom.ts";
import type { FieldRenderer } from "./field_renderer.ts";
import type { Layer } from "./layers.ts";
import { formatTo, ticks } from "./numbers.ts";
import { type Run, valueAt } from "./runs.ts";
import type { State } from "./state.ts";
import type { Viewport } from "./viewport.ts";

/** The room for tick labels beside and below a picture, in pixels. */
export const AXIS_ROOM = { left: 44, bottom: 22 };

const edgesOf = new WeakMap<DecodedMesh, ElementEdges>();

/** One run's picture, with its name, axes and the value under the pointer. */
export class Panel {
  /** The whole panel. */
  readonly root: HTMLElement;
  /** The transparent canvas over the picture, which takes the pointer's events. */
  readonly overlay: HTMLCanvasElement = element("canvas", { className: "overlay" });
  readonly #picture = element("canvas", { className: "picture" });
  readonly #axes = element("canvas");
  readonly #value = element("output");
  readonly #remark = element("p", { className: "remark" });

  /** An empty panel. */
  constructor(run: Run) {
    const stack = element("div", { className: "stack" }, this.#axes, this.#picture, this.overlay);
    stack.append(this.#value, this.#remark);
    this.root = element("figure", { className: "panel" }, element("figcaption", {}, nameTag(run)), stack);
    this.root.style.setProperty("--left", `${AXIS_ROOM.left}px`);
    this.root.style.setProperty("--bottom", `${AXIS_ROOM.bottom}px`);
  }

  /** Draws the field and the axes. Without a renderer the picture stays empty. */
  drawField(layer: Layer, scale: ColourScale, viewport: Viewport, renderer: FieldRenderer | undefined): void {
    const { width, height } = viewport, picture = freshContext(this.#picture, width, height);
    if (layer.values && renderer) {
      picture.drawImage(renderer.render(layer.run, layer.mesh!, layer.values, scale, viewport), 0, 0, width, height);
    }
    this.root.style.width = `${width + AXIS_ROOM.left}px`;
    this.root.classList.toggle("stale", layer.stale);
    this.#remark.textContent = layer.remark ?? "";
    this.#drawAxes(viewport);
  }

  /** Draws the edges of the elements over the field. */
  drawMesh(mesh: DecodedMesh, viewport: Viewport, ink: readonly number[]): void {
    if (!mesh.elementOfCell) return;
    if (!edgesOf.has(mesh)) edgesOf.set(mesh, elementEdges(mesh, mesh.elementOfCell));
    const { width, height } = this.#picture, context = this.#picture.getContext("2d")!;
    // The lines need opaque pixels, and without WebGL there are none.
    context.globalCompositeOperation = "destination-over";
    context.fillStyle = getComputedStyle(this.#picture).backgroundColor;
    context.fillRect(0, 0, width, height);
    const pixels = context.getImageData(0, 0, width, height);
    inkMesh(pixels, edgesOf.get(mesh)!, viewport, ink);
    context.putImageData(pixels, 0, 0);
  }

  /** Draws the slice line and the pointer's place, and states the value there. */
  drawMarks({ mesh, values, resolution }: Layer, { line, pointer }: State, viewport: Viewport): void {
    const context = freshContext(this.overlay, viewport.width, viewport.height);
    const value = values && pointer && valueAt(mesh!, values, pointer);
    this.#value.textContent = value === undefined ? "" : formatTo(value, 5 * resolution);
    if (!values) return;
    const ends = line.map((end) => viewport.toPixels(end));
    const marks = new Path2D(`M${ends[0]}L${ends[1]}`);
    for (const [x, y] of ends) marks.addPath(new Path2D(`M${x - 4},${y - 4}h8v8h-8z`));
    if (pointer) {
      const [x, y] = viewport.toPixels(pointer);
      marks.addPath(new Path2D(`M${x - 9},${y}h6m6,0h6M${x},${y - 9}v6m0,6v6`));
    }
    // Light on dark, to show against any colour.
    for (const [strokeStyle, lineWidth] of [["#0007", 3], ["#fff", 1.4]]) {
      Object.assign(context, { strokeStyle, lineWidth }).stroke(marks);
    }
  }

  #drawAxes(viewport: Viewport): void {
    const { left, bottom } = AXIS_ROOM, { width, height } = viewport;
    const context = freshContext(this.#axes, width + left, height + bottom);
    context.textAlign = "center";
    for (const { value, text } of ticks(viewport.x, width / 80)) {
      const x = left + Math.min(width - 0.5, Math.max(0.5, viewport.toPixels([value, 0])[0]));
      context.fillRect(x - 0.5, height, 1, 4);
      context.fillText(text, Math.min(x, left + width - context.measureText(text).width / 2), height + 16);
    }
    context.textAlign = "right";
    for (const { value, text } of ticks(viewport.y, height / 80)) {
      const y = Math.min(height - 0.5, Math.max(0.5, viewport.toPixels([0, value])[1]));
      context.fillRect(left - 4, y - 0.5, 4, 1);
      context.fillText(text, left - 7, Math.max(9, y + 4), left - 7);
    }
  }
}
