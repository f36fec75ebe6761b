import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { FONT_FAMILY, PIXELS_PER_UNIT } from "./svg.ts";

type Renderer = (svg: string) => Uint8Array;

let renderer: Promise<Renderer> | undefined;

/** Draws an SVG document as a PNG, with the bundled font, so that it looks the same on every machine. */
export async function svgToPng(svg: string): Promise<Uint8Array> {
  // The WebAssembly module may be initialised only once.
  renderer ??= loadRenderer();
  return (await renderer)(svg);
}

async function loadRenderer(): Promise<Renderer> {
  const { resolve } = createRequire(import.meta.url);
  const [{ initWasm, Resvg }, wasm, font] = await Promise.all([
    import("@resvg/resvg-wasm"),
    readFile(resolve("@resvg/resvg-wasm/index_bg.wasm")),
    readFile(resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf")),
  ]);
  await initWasm(wasm);
  return (svg) => {
    const drawing = new Resvg(svg, {
      background: "white",
      fitTo: { mode: "zoom", value: PIXELS_PER_UNIT },
      font: { fontBuffers: [font], defaultFontFamily: FONT_FAMILY },
    });
    const image = drawing.render();
    try {
      return image.asPng();
    } finally {
      image.free();
      drawing.free();
    }
  };
}
