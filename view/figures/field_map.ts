import { InputError } from "../../numerics/support/errors.ts";
import { quote } from "../../numerics/support/options.ts";
import type { SnapshotMesh } from "../../numerics/fem/snapshot.ts";
import type { ElementEdges } from "../derived/elements.ts";
import type { Interval, Window } from "../derived/geometry.ts";
import { BOTTOM_MARGIN, drawAxes, horizontalAxis, leftMargin, verticalAxis } from "./axes.ts";
import { type Colour, colourBar, type ColourMap, type ColourScale, loadPalette, NOT_FINITE } from "./colours.ts";
import { embeddedImage } from "./embedded_image.ts";
import { inkMesh, MESH_INKS } from "./mesh_ink.ts";
import { type Raster, rasterise } from "./raster.ts";
import { extentOn, rangeOn, type Scale, shareOf } from "./scales.ts";
import { PIXELS_PER_UNIT, rectangle, svgDocument, text, titleText } from "./svg.ts";

const LARGEST_FRAME = { width: 720, height: 480 };
const SHORTEST_BAR = 140;
const TOP_MARGIN = 46;
/** Tinted, so that a hole shows in a grey picture too. */
const NO_MESH: Colour = [214, 224, 235];

/** A scalar field on a 2D mesh, and how to show it. */
export interface FieldMap {
  /** The triangles. */
  readonly mesh: SnapshotMesh;
  /** The field at the mesh's points. */
  readonly values: Float64Array;
  /** The text above the picture. */
  readonly title: string;
  /** The names of the two coordinates and of the field. */
  readonly labels: { readonly x: string; readonly y: string; readonly field: string };
  /** The part of the plane to show. */
  readonly window: Window;
  /** The ends of the colour bar. The default is the extent of the field in the window. */
  readonly range?: Interval;
  /** The default is "linear". */
  readonly scale?: Scale;
  /** The colour map. */
  readonly colours: ColourMap;
  /** The edges of the elements, if they are to be drawn. */
  readonly edges?: ElementEdges;
  /** Polylines to draw on top, each as x, y, x, y, ... */
  readonly lines: readonly Float64Array[];
}

/** The SVG of a colour picture with equal scales on both axes. */
export async function fieldMapSvg(map: FieldMap): Promise<string> {
  const { mesh, values, labels, window, scale: kind = "linear" } = map, log = kind === "log";
  const { width, height } = frameSize(window), barHeight = Math.max(height, SHORTEST_BAR);
  const x = horizontalAxis(labels.x, window.x, width), y = verticalAxis(labels.y, window.y, height);
  const frame = { left: leftMargin(x, y), top: TOP_MARGIN + Math.round((barHeight - height) / 2), width, height };

  const columns = width * PIXELS_PER_UNIT, rows = height * PIXELS_PER_UNIT;
  const raster = rasterise(mesh, values, window, columns, rows);
  if (!raster.covered.includes(1)) throw new InputError(`The picture's window ${quote(window)} misses the mesh.`);
  const shown = shownValues(map, raster), extent = extentOn(kind, shown);
  // A writer must not end a run for a field that is zero at the start.
  const range = map.range ?? (log && extent[0] > extent[1] ? [1, 10] : rangeOn(kind, extent, labels.field));
  const scale = { label: labels.field, palette: await loadPalette(map.colours), range, extent, log };
  const bar = colourBar(scale, { left: frame.left + width + 22, top: TOP_MARGIN, height: barHeight });
  const data = coloured(raster, scale);
  const ink =
    MESH_INKS[map.colours === "grey" ? "onGrey" : ["blue-red", "turbo"].includes(map.colours) ? "onLight" : "onDark"];
  if (map.edges) inkMesh({ width: columns, height: rows, data }, map.edges, window, ink);

  const lineStyle = { stroke: map.colours === "grey" ? "#c8321e" : map.colours === "blue-red" ? "black" : "white" };
  const axes = await drawAxes(frame, x, y, (Plot) =>
    map.lines.map((line) =>
      Plot.line({ length: line.length / 2 }, {
        x: line.filter((_, i) => i % 2 === 0),
        y: line.filter((_, i) => i % 2 === 1),
        strokeWidth: 0.8,
        strokeOpacity: 0.85,
        ...lineStyle,
      })
    ));
  const hasKey = !shown.every((value) => Number.isFinite(shareOf(scale, value))),
    figureHeight = TOP_MARGIN + barHeight + BOTTOM_MARGIN;
  return svgDocument(bar.right, figureHeight, [
    await embeddedImage(data, frame),
    axes,
    bar.svg,
    hasKey ? undrawnKey(log ? "not above 0" : "not finite", bar.right, figureHeight - 16) : "",
    titleText(map.title, frame, bar.right),
  ]);
}

function frameSize({ x, y }: Window): { width: number; height: number } {
  const width = x[1] - x[0], height = y[1] - y[0];
  const scale = Math.min(LARGEST_FRAME.width / width, LARGEST_FRAME.height / height);
  return { width: Math.max(1, Math.round(scale * width)), height: Math.max(1, Math.round(scale * height)) };
}

/** The values that set the colour range: the nodes' hold the extremes, and the pixels' cover cells that the window cuts. */
function shownValues({ mesh: { points }, values, window: { x, y } }: FieldMap, raster: Raster): Float64Array {
  const shown = new Float64Array(values.length + raster.values.length);
  let count = 0;
  for (let point = 0; point < values.length; point++) {
    const across = points[2 * point], up = points[2 * point + 1];
    if (across >= x[0] && across <= x[1] && up >= y[0] && up <= y[1]) shown[count++] = values[point];
  }
  if (count < values.length) {
    for (let pixel = 0; pixel < raster.values.length; pixel++) {
      if (raster.covered[pixel]) shown[count++] = raster.values[pixel];
    }
  }
  return shown.subarray(0, count);
}

function coloured({ values, covered }: Raster, scale: ColourScale): Uint8Array {
  const { palette } = scale, data = new Uint8Array(3 * values.length), last = palette.length - 1;
  for (let pixel = 0; pixel < values.length; pixel++) {
    // The small shift keeps a constant field, which sits midway between two levels, from flickering between them.
    const share = shareOf(scale, values[pixel]), level = Math.max(0, Math.min(last, Math.round(last * share + 1e-6)));
    const colour = !covered[pixel]
      ? NO_MESH
      : Number.isFinite(values[pixel]) && !Number.isNaN(share)
      ? palette[level]
      : NOT_FINITE;
    for (let k = 0; k < 3; k++) data[3 * pixel + k] = colour[k];
  }
  return data;
}

function undrawnKey(words: string, right: number, y: number): string {
  return rectangle({ left: right - 94, top: y - 6, width: 12, height: 12 }, `fill="rgb(${NOT_FINITE})"`) +
    text(words, right - 76, y, { anchor: "start" });
}
