import { decode } from "fast-png";

/** The content of each text element of an SVG document, still escaped. */
export function textsOf(svg: string): string[] {
  return [...svg.matchAll(/<text[^>]*>([^<]*)<\/text>/g)].map((match) => match[1]);
}

/** The size of a PNG, and the red, green and blue of any pixel. */
export function pixelsOf(png: Uint8Array): { width: number; height: number; at(x: number, y: number): number[] } {
  const { width, height, channels, data } = decode(png);
  const at = (x: number, y: number): number[] => {
    const first = channels * (Math.floor(y) * width + Math.floor(x));
    return [...data.subarray(first, first + 3)];
  };
  return { width, height, at };
}
