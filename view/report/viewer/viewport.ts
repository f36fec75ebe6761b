import type { Interval } from "../../derived/geometry.ts";
import type { Point, Study } from "./runs.ts";
import type { State } from "./state.ts";

/** The part of the domain that a picture of some size shows. Pixels count from its top left corner. */
export class Viewport {
  /** The length that one pixel covers. */
  readonly pixel: number;
  /** The visible extent in x. */
  readonly x: Interval;
  /** The visible extent in y. */
  readonly y: Interval;

  /** At zoom 1 the whole domain just fits. */
  constructor({ bounds: [x, y] }: Study, view: State["view"], readonly width: number, readonly height: number) {
    this.pixel = Math.max((x[1] - x[0]) / width, (y[1] - y[0]) / height) / view.zoom;
    this.x = [view.centre[0] - this.pixel * width / 2, view.centre[0] + this.pixel * width / 2];
    this.y = [view.centre[1] - this.pixel * height / 2, view.centre[1] + this.pixel * height / 2];
  }

  /** Where a place is drawn. */
  toPixels([x, y]: Point): Point {
    return [(x - this.x[0]) / this.pixel, (this.y[1] - y) / this.pixel];
  }

  /** The place drawn at a pixel. */
  toPlace([left, top]: Point): Point {
    return [this.x[0] + left * this.pixel, this.y[1] - top * this.pixel];
  }
}
