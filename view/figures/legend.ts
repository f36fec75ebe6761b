import type { SymbolType } from "@observablehq/plot";
import { type Box, text, textWidth } from "./svg.ts";

/** The width of curves. */
export const LINE_WIDTH = 1.8;
/** The pattern of dashed curves. */
export const DASHES = "6 5";

/** Okabe and Ito's colours, which colour-blind readers can tell apart, with a darker one in place of yellow. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c6d31"];
/** Outlines of about unit radius. Their number is coprime to the colours', so pairs repeat late. */
const SHAPES: readonly (readonly [number, number])[][] = [
  polygon(24, 1, 0),
  polygon(4, 1.25, 0.5),
  polygon(3, 1.45, 0),
  polygon(4, 1.3, 0),
  polygon(3, 1.45, 0.5),
];
const SAMPLE_WIDTH = 30;
const ROW_HEIGHT = 22;

/** The part of a canvas path that a marker needs. */
type Outline = Record<"moveTo" | "lineTo", (x: number, y: number) => void> & { closePath(): void };

/** How a series is drawn. */
export type SeriesStyle = "line" | "dashed" | "points" | "line-points";

/** The look of one series. */
export interface Pen {
  /** A CSS colour. */
  readonly colour: string;
  /** The marker's corners, at about unit distance from its centre. */
  readonly shape: readonly (readonly [number, number])[];
  /** The same marker, for Plot. */
  readonly symbol: SymbolType;
  /** Line, markers or both. */
  readonly style: SeriesStyle;
}

/** The look of the series at `index` in a plot. */
export function penFor(index: number, style: SeriesStyle): Pen {
  const shape = SHAPES[index % SHAPES.length];
  const symbol: SymbolType = {
    draw(path: Outline, area: number): void {
      const radius = Math.sqrt(area / Math.PI);
      shape.forEach(([x, y], k) => path[k === 0 ? "moveTo" : "lineTo"](radius * x, radius * y));
      path.closePath();
    },
  };
  return { colour: COLOURS[index % COLOURS.length], shape, symbol, style };
}

/** SVG for a legend in centred columns, and how far down it reaches. It lies outside the frame, so it hides no data. */
export function legend(
  entries: readonly { name: string; pen: Pen }[],
  { left, top, width }: Omit<Box, "height">,
): { svg: string; bottom: number } {
  if (entries.length === 0) return { svg: "", bottom: top };
  const columnWidth = Math.min(width, Math.max(...entries.map(({ name }) => textWidth(name))) + SAMPLE_WIDTH + 24);
  const rows = Math.ceil(entries.length / Math.floor(width / columnWidth)), columns = Math.ceil(entries.length / rows);
  const parts = entries.map(({ name, pen }, i) => {
    const x = left + (width - columns * columnWidth) / 2 + (i % columns) * columnWidth + 8;
    const y = top + (Math.floor(i / columns) + 0.5) * ROW_HEIGHT;
    return sample(pen, x, y) +
      text(name, x + SAMPLE_WIDTH + 6, y, { anchor: "start", room: width - SAMPLE_WIDTH - 14 });
  });
  return { svg: parts.join(""), bottom: top + rows * ROW_HEIGHT + 6 };
}

function sample({ colour, shape, style }: Pen, x: number, y: number): string {
  const line = `<path d="M${x} ${y}h${SAMPLE_WIDTH}" stroke="${colour}" stroke-width="${LINE_WIDTH}" ` +
    `stroke-dasharray="${style === "dashed" ? DASHES : "none"}"/>`;
  const corners = shape.map(([across, down]) => `${x + SAMPLE_WIDTH / 2 + 4 * across},${y + 4 * down}`);
  const marker = `<polygon points="${corners.join(" ")}" fill="${colour}"/>`;
  return (style === "points" ? "" : line) + (style.endsWith("points") ? marker : "");
}

/** A regular polygon with a corner at the top, turned by `turn` of the angle between corners. */
function polygon(corners: number, radius: number, turn: number): [number, number][] {
  return Array.from({ length: corners }, (_, k) => {
    const angle = 2 * Math.PI * (k + turn) / corners;
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
  });
}
