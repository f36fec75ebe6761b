/// <reference lib="dom" />
import { scale } from "@observablehq/plot";
import type { Interval } from "../../derived/geometry.ts";
import { MESH_INKS } from "../../figures/mesh_ink.ts";
import { shareOf } from "../../figures/scales.ts";
import { logTicks } from "../../figures/ticks.ts";
import { freshContext } from "./dom.ts";
import { extentForScale, type Layer } from "./layers.ts";
import { drawableRange, ticks } from "./numbers.ts";
import type { State } from "./state.ts";

const SHADES = 129;

/** Colours from low to high, each as red, green and blue from 0 to 255. */
export type Palette = readonly (readonly number[])[];

/** The one scale that all panels share. */
export interface ColourScale {
  /** The values at the palette's two ends. */
  readonly range: Interval;
  /** Whether the colours follow the logarithm. What is below the range then has the lowest. */
  readonly log?: boolean;
  /** The colours. */
  readonly palette: Palette;
  /** The colour of a mesh that is drawn over them. */
  readonly meshInk: readonly number[];
}

const sequential = { palette: palette("viridis"), meshInk: MESH_INKS.onDark };
const diverging = { palette: palette("burd"), meshInk: MESH_INKS.onLight };
const greys = { palette: palette("greys").toReversed(), meshInk: MESH_INKS.onGrey };

/** The scale that covers the layers. Differences get one that is white at zero. */
export function colourScale(layers: readonly Layer[], { baseline, field, logScale }: State): ColourScale {
  const [low, high] = extentForScale(layers);
  if (!baseline && logScale && high > 0) {
    // The file does not tell apart values that are below its rounding.
    const least = Math.max(low, ...layers.map(({ resolution }) => resolution)) || high;
    return { range: drawableRange([Math.min(least, high), high]), log: true, ...sequential };
  }
  if (!baseline) return { range: drawableRange([low, high]), ...field === "schlieren" ? greys : sequential };
  const reach = Math.max(0, -low, high);
  return { range: drawableRange([-reach, reach]), ...diverging };
}

/** Draws the scale as an upright bar with ticks. */
export function drawColourBar(canvas: HTMLCanvasElement, shown: ColourScale, height: number): void {
  const { range, palette, log } = shown;
  const context = freshContext(canvas, 92, height), top = 6, length = height - 2 * top;
  context.textBaseline = "middle";
  const count = Math.min(8, length / 45), powers = log ? logTicks(range, count) : undefined;
  for (
    const { value, text } of powers?.major.map((value, k) => ({ value, text: powers.labels[k] })) ?? ticks(range, count)
  ) {
    const y = top + length * (1 - shareOf(shown, value));
    context.fillRect(16, y - 0.5, 4, 1);
    context.fillText(text, 24, y, 68);
  }
  const gradient = context.createLinearGradient(0, top + length, 0, top);
  palette.forEach((colour, shade) => gradient.addColorStop(shade / (palette.length - 1), `rgb(${colour.join()})`));
  context.fillStyle = gradient;
  context.fillRect(0, top, 16, length);
}

function palette(scheme: "viridis" | "burd" | "greys"): Palette {
  const colours = scale({ color: { type: "linear", scheme, domain: [0, SHADES - 1] } });
  // A canvas turns any CSS colour into "#rrggbb".
  const parser = document.createElement("canvas").getContext("2d")!;
  return Array.from({ length: SHADES }, (_, shade) => {
    parser.fillStyle = colours.apply(shade);
    return [1, 3, 5].map((at) => parseInt(String(parser.fillStyle).slice(at, at + 2), 16));
  });
}
