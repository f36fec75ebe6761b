import { decode } from "fast-png";
import gifenc from "gifenc";
import { svgToPng } from "./render.ts";

const FRAME_MILLISECONDS = 100;
/** A short series is shown more slowly, so that it lasts this long. */
const LEAST_MILLISECONDS = 3000;
const COLOURS = 256;

/** A GIF that loops, which browsers and slide shows play. Pictures that are smaller than the first get a white margin. */
export async function animation(count: number, svgOf: (frame: number) => Promise<string>): Promise<Uint8Array> {
  const { GIFEncoder, quantize, applyPalette } = gifenc, gif = GIFEncoder();
  const delay = Math.max(FRAME_MILLISECONDS, LEAST_MILLISECONDS / count);
  let size: { width: number; height: number } | undefined;
  for (let frame = 0; frame < count; frame++) {
    const picture = decode(await svgToPng(await svgOf(frame))), { width, height } = size ??= picture;
    const pixels = new Uint8Array(4 * width * height).fill(255), length = 4 * Math.min(width, picture.width);
    for (let row = 0; row < Math.min(height, picture.height); row++) {
      pixels.set(picture.data.subarray(4 * row * picture.width, 4 * row * picture.width + length), 4 * row * width);
    }
    const palette = quantize(pixels, COLOURS);
    gif.writeFrame(applyPalette(pixels, palette), width, height, { palette, delay });
  }
  gif.finish();
  return gif.bytes();
}
