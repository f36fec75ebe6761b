import type { Interval } from "../derived/geometry.ts";
import { verticalAxis, widestLabel } from "./axes.ts";
import { shareOf } from "./scales.ts";
import { type Box, INK, LABEL_SIZE, rectangle, text } from "./svg.ts";

const SCALES = {
  viridis: { scheme: "viridis" },
  grey: { range: ["black", "white"], interpolate: "rgb" },
  inferno: { scheme: "inferno" },
  cividis: { scheme: "cividis" },
  turbo: { scheme: "turbo" },
  "blue-red": { scheme: "burd" },
} as const;

const LEVELS = 256;
const BAR_WIDTH = 16;

/** The name of a colour map. */
export type ColourMap = keyof typeof SCALES;

/** Every colour map's name. */
export const colourMaps = Object.keys(SCALES) as readonly ColourMap[];

/** Red, green and blue, from 0 to 255. */
export type Colour = readonly number[];

/** The colour of NaN and infinity, which is in no map. */
export const NOT_FINITE: Colour = [255, 0, 255];

/** A map's colours, from the lowest value to the highest. */
export async function loadPalette(map: ColourMap): Promise<Colour[]> {
  const Plot = await import("@observablehq/plot");
  const scale = Plot.scale({ color: { type: "linear", domain: [0, LEVELS - 1], ...SCALES[map] } });
  return Array.from({ length: LEVELS }, (_, level) => {
    const css: string = scale.apply(level);
    return css.startsWith("#") ? css.match(/\w\w/g)!.map((hex) => parseInt(hex, 16)) : css.match(/\d+/g)!.map(Number);
  });
}

/** What a colour bar shows. */
export interface ColourScale {
  /** The quantity's name. */
  readonly label: string;
  /** The colours. */
  readonly palette: readonly Colour[];
  /** The values of the first and last colour. */
  readonly range: Interval;
  /** The extent of the data. The bar ends in a point where that goes beyond `range`. */
  readonly extent: Interval;
  /** Whether equal ratios, not differences, are equally far apart. */
  readonly log?: boolean;
}

/** SVG for an upright colour bar with its ticks and label, and how far to the right it reaches. */
export function colourBar(scale: ColourScale, place: Omit<Box, "width">): { svg: string; right: number } {
  const { label, palette, range: [low, high], extent } = scale, { left, top, height } = place;
  const axis = verticalAxis(label, scale.range, height, scale.log),
    edge = left + BAR_WIDTH,
    labelAt = edge + widestLabel(axis) + 26;
  const stops = palette.map((colour, i) => `<stop offset="${i / (palette.length - 1)}" stop-color="rgb(${colour})"/>`);
  const point = (y: number, rise: number, colour: Colour): string =>
    `<path d="M${left} ${y}l${BAR_WIDTH / 2} ${rise}L${edge} ${y}z" fill="rgb(${colour})" stroke="${INK}"/>`;
  const parts = [
    `<linearGradient id="colours" x1="0" y1="1" x2="0" y2="0">${stops.join("")}</linearGradient>`,
    rectangle({ ...place, width: BAR_WIDTH }, `fill="url(#colours)" stroke="${INK}"`),
    extent[0] < low ? point(top + height, 10, palette[0]) : "",
    extent[1] > high ? point(top, -10, palette.at(-1)!) : "",
    ...axis.major.map((value, i) => {
      const y = top + height * (1 - shareOf(scale, value));
      return `<path d="M${edge} ${y}h5" stroke="${INK}"/>` + text(axis.labels[i], edge + 9, y, { anchor: "start" });
    }),
    text(label, labelAt, top + height / 2, { size: LABEL_SIZE, upward: true, room: height + 40 }),
  ];
  return { svg: parts.join(""), right: labelAt + 16 };
}
