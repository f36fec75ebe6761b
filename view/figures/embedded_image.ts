import { Buffer } from "node:buffer";
import { type Box, PIXELS_PER_UNIT } from "./svg.ts";

/** An SVG image that fills a frame of whole units, from the red, green and blue of its pixels. */
export async function embeddedImage(data: Uint8Array, { left, top, width, height }: Box): Promise<string> {
  const { encode } = await import("fast-png");
  const image = { width: width * PIXELS_PER_UNIT, height: height * PIXELS_PER_UNIT, channels: 3, data };
  // It is decoded again at once, so compressing it would only cost time.
  const png = Buffer.from(encode(image, { zlib: { level: 0 } })).toString("base64");
  return `<image x="${left}" y="${top}" width="${width}" height="${height}" image-rendering="optimizeSpeed" ` +
    `href="data:image/png;base64,${png}"/>`;
}
