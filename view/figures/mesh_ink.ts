// The report's viewer runs this module too. Lines go straight into pixels, as a million of them would choke a path.
import type { ElementEdges } from "../derived/elements.ts";
import type { Interval, Window } from "../derived/geometry.ts";

/** Round elements narrower than this many pixels the lines fade, so that they hide no more than a sixth of a field. */
const FULL_INK_BREADTH = 10;
/** Between the dots that a line is made of, in pixels. */
const DOT_SPACING = 0.5;
/** Leaves field lines and other marks the stronger. */
const OPACITY = 0.8;

/** Red, green and blue, for lines on colours that are mostly dark, mostly light, or grey. */
export const MESH_INKS = { onDark: [255, 255, 255], onLight: [40, 46, 54], onGrey: [0, 120, 255] } as const;

/** An opaque picture, in rows from the top. Red, green and blue come first in each pixel. */
export interface Pixels {
  /** The number of columns. */
  readonly width: number;
  /** The number of rows. */
  readonly height: number;
  /** Three or four bytes for each pixel. */
  readonly data: Uint8Array | Uint8ClampedArray;
}

/** The shares of a run from `start` between which it is within [-1, size]. */
function visiblePart(start: number, run: number, size: number): Interval {
  if (run === 0) return start >= -1 && start <= size ? [0, 1] : [1, 0];
  const a = (-1 - start) / run, b = (size - start) / run;
  return [Math.min(a, b), Math.max(a, b)];
}

/** The share of each pixel that the lines cover, with a margin of two pixels all round. */
function coverage(
  { points, ends, breadths }: ElementEdges,
  { x, y }: Window,
  width: number,
  height: number,
): Float32Array {
  const stride = width + 4, ink = new Float32Array(stride * (height + 4));
  const across = width / (x[1] - x[0]), down = height / (y[0] - y[1]);
  for (let edge = 0; edge < breadths.length; edge++) {
    const a = 2 * ends[2 * edge], b = 2 * ends[2 * edge + 1];
    const left = (points[a] - x[0]) * across - 0.5, top = (points[a + 1] - y[1]) * down - 0.5;
    const run = (points[b] - points[a]) * across, fall = (points[b + 1] - points[a + 1]) * down;
    const inColumns = visiblePart(left, run, width), inRows = visiblePart(top, fall, height);
    const from = Math.max(0, inColumns[0], inRows[0]), to = Math.min(1, inColumns[1], inRows[1]);
    if (from >= to) continue;
    const length = (to - from) * Math.hypot(run, fall), dots = Math.ceil(length / DOT_SPACING);
    const amount = Math.min(1, breadths[edge] * across / FULL_INK_BREADTH) * length / dots;
    for (let dot = 0; dot < dots; dot++) {
      const share = from + (to - from) * (dot + 0.5) / dots, u = left + share * run + 2, v = top + share * fall + 2;
      const column = Math.floor(u),
        row = Math.floor(v),
        right = u - column,
        below = v - row,
        at = row * stride + column;
      ink[at] += amount * (1 - right) * (1 - below);
      ink[at + 1] += amount * right * (1 - below);
      ink[at + stride] += amount * (1 - right) * below;
      ink[at + stride + 1] += amount * right * below;
    }
  }
  return ink;
}

/** Draws the edges over a picture of the window. One colour serves throughout: a change would pass for a contour. */
export function inkMesh(
  { width, height, data }: Pixels,
  edges: ElementEdges,
  window: Window,
  ink: readonly number[],
): void {
  const covered = coverage(edges, window, width, height), channels = data.length / (width * height);
  for (let row = 0, at = 0; row < height; row++) {
    for (let column = 0; column < width; column++, at += channels) {
      const opacity = OPACITY * Math.min(1, covered[(row + 2) * (width + 4) + column + 2]);
      if (opacity === 0) continue;
      for (let k = 0; k < 3; k++) data[at + k] = Math.round(data[at + k] + opacity * (ink[k] - data[at + k]));
    }
  }
}

/** Those of some rising places that are in range, but at most one for each of so many columns of pixels. */
export function visibleMarks(places: readonly number[], [low, high]: Interval, columns: number): number[] {
  const columnOf = (place: number): number => Math.floor(columns * (place - low) / (high - low));
  return places.filter((place) => place >= low && place <= high)
    .filter((place, k, inRange) => k === 0 || columnOf(place) !== columnOf(inRange[k - 1]));
}
