import type { DecodedPng } from "fast-png";
import { InputError, messageOf } from "../../numerics/support/errors.ts";
import { checkOptions, rules } from "../../numerics/support/options.ts";

const DEFAULT_WIDTH = 1600;
/** The space between columns, as a fraction of their width. */
const GUTTER = 0.03;

/** Opaque pixels: red, green and blue, in rows from the top. */
interface Canvas {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

/** Joins PNG figures, row by row and all at one scale, into one that is at most `width` pixels wide (default 1600). */
export async function pictureGrid(
  pngs: readonly Uint8Array[],
  columns: number,
  options: { readonly width?: number } = {},
): Promise<Uint8Array> {
  checkOptions("pictureGrid", { ...options, columns }, { columns: rules.count, width: rules.count }, ["columns"]);
  if (pngs.length === 0) throw new InputError("pictureGrid needs at least one picture.");
  const { decode, encode } = await import("fast-png");
  const panels = pngs.map((png, i) => {
    try {
      const panel = decode(png);
      if (panel.depth !== 8 || panel.channels < 3) throw new Error("it is not 8-bit RGB or RGBA");
      return panel;
    } catch (error) {
      throw new InputError(`pictureGrid cannot use picture ${i + 1}: ${messageOf(error)}.`);
    }
  });
  const sheet = arrange(panels, Math.min(columns, panels.length));
  const grid = shrink(sheet, Math.min(options.width ?? DEFAULT_WIDTH, sheet.width));
  return encode({ ...grid, channels: 3 }, { zlib: { level: 6 } });
}

/** The panels on white, each at the top middle of its place. */
function arrange(panels: readonly DecodedPng[], columns: number): Canvas {
  const columnWidth = Math.max(...panels.map((panel) => panel.width));
  const pitch = Math.round((1 + GUTTER) * columnWidth), width = (columns - 1) * pitch + columnWidth;
  const rowTops = [0];
  for (let first = 0; first < panels.length; first += columns) {
    rowTops.push(rowTops.at(-1)! + Math.max(...panels.slice(first, first + columns).map((panel) => panel.height)));
  }
  const height = rowTops.at(-1)!, data = new Uint8Array(3 * width * height).fill(255);
  panels.forEach((panel, i) => {
    const left = (i % columns) * pitch + ((columnWidth - panel.width) >> 1),
      top = rowTops[Math.floor(i / columns)];
    for (let row = 0, from = 0; row < panel.height; row++) {
      for (
        let column = 0, to = 3 * ((top + row) * width + left);
        column < panel.width;
        column++, from += panel.channels
      ) {
        const opacity = panel.channels === 4 ? panel.data[from + 3] / 255 : 1;
        for (let k = 0; k < 3; k++) data[to++] = 255.5 + opacity * (panel.data[from + k] - 255);
      }
    }
  });
  return { width, height, data };
}

/** Averages over each new pixel's area, which keeps thin lines and small text smooth. */
function shrink(source: Canvas, width: number): Canvas {
  const height = Math.max(1, Math.round(source.height * width / source.width));
  const across = source.width / width, down = source.height / height, data = new Uint8Array(3 * width * height);
  for (let row = 0, to = 0; row < height; row++) {
    const top = row * down, bottom = Math.min(top + down, source.height);
    for (let column = 0; column < width; column++) {
      const left = column * across, right = Math.min(left + across, source.width);
      let red = 0, green = 0, blue = 0;
      for (let y = Math.floor(top); y < bottom; y++) {
        const rowShare = (Math.min(y + 1, bottom) - Math.max(y, top)) / (across * down);
        for (let x = Math.floor(left); x < right; x++) {
          const share = rowShare * (Math.min(x + 1, right) - Math.max(x, left)), from = 3 * (y * source.width + x);
          red += share * source.data[from];
          green += share * source.data[from + 1];
          blue += share * source.data[from + 2];
        }
      }
      data[to++] = Math.round(red);
      data[to++] = Math.round(green);
      data[to++] = Math.round(blue);
    }
  }
  return { width, height, data };
}
