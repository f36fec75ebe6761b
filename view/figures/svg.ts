import { xmlText } from "../xml.ts";

/** Figures are laid out in units of this many pixels. */
export const PIXELS_PER_UNIT = 2;
/** The one font of all figures. */
export const FONT_FAMILY = "DejaVu Sans";
/** The size of tick labels and legends. */
export const FONT_SIZE = 14;
/** The size of axis labels. */
export const LABEL_SIZE = 16;
/** The colour of text and axes. */
export const INK = "#1a1a1a";

const TITLE_SIZE = 18;

/** A rectangle in a figure, measured from the top left. */
export interface Box {
  /** The left edge. */
  readonly left: number;
  /** The top edge. */
  readonly top: number;
  /** The horizontal size. */
  readonly width: number;
  /** The vertical size. */
  readonly height: number;
}

/** How a piece of text is set. */
export interface TextStyle {
  /** The font size. */
  readonly size?: number;
  /** Which part of the text is at the given place. */
  readonly anchor?: "start" | "middle" | "end";
  /** Whether it reads upward. */
  readonly upward?: boolean;
  /** Longer text is set smaller, to fit. */
  readonly room?: number;
}

/** An estimate of a text's width that errs on the wide side for words and numbers. */
export function textWidth(content: string, size: number = FONT_SIZE): number {
  let ems = 0;
  for (const character of content) {
    ems += /[ .,:;'()\-fijlrtI⁻⁰¹²³⁴-⁹]/.test(character) ? 0.41 : /[A-Zmw×−=+%&<>]/.test(character) ? 0.86 : 0.64;
  }
  return ems * size;
}

/** A text element centred vertically on `y`. Its content is never read as markup. */
export function text(content: string, x: number, y: number, style: TextStyle = {}): string {
  const { size = FONT_SIZE, anchor = "middle", upward = false, room = Infinity } = style;
  const fitted = Math.min(size, room / textWidth(content, 1));
  return `<text transform="translate(${x} ${y}) rotate(${upward ? -90 : 0})" y="${0.35 * fitted}" ` +
    `font-size="${fitted}" text-anchor="${anchor}">${xmlText(content)}</text>`;
}

/** A figure's title, centred over its frame where there is room. */
export function titleText(title: string, frame: Box, figureWidth: number): string {
  const room = figureWidth - 16, half = Math.min(room, textWidth(title, TITLE_SIZE)) / 2;
  const x = Math.max(8 + half, Math.min(frame.left + frame.width / 2, figureWidth - 8 - half));
  return text(title, x, 21, { size: TITLE_SIZE, room });
}

/** A rectangle, with its paint as attributes. */
export function rectangle({ left, top, width, height }: Box, paint: string): string {
  return `<rect x="${left}" y="${top}" width="${width}" height="${height}" ${paint}/>`;
}

/** A whole document. Later parts are drawn over earlier ones. */
export function svgDocument(width: number, height: number, parts: readonly string[]): string {
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="${FONT_FAMILY}" ` +
    `fill="${INK}" color="${INK}">${parts.join("")}</svg>`;
}
