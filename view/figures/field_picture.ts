import { InputError } from "../../numerics/support/errors.ts";
import { checkOptions, type Rule, rules } from "../../numerics/support/options.ts";
import type { Snapshot, SnapshotMesh } from "../../numerics/fem/snapshot.ts";
import { elementEdges, elementEnds, elementsOfCells } from "../derived/elements.ts";
import { scalarField } from "../derived/fields.ts";
import { intervalRule, meshBounds, windowRule } from "../derived/geometry.ts";
import { planeAxes, planePosition, planeRule, slicePlane } from "../derived/slice.ts";
import { stripAxis } from "../derived/strip.ts";
import { colourMaps } from "./colours.ts";
import type { PlotAxis } from "./line_plot.ts";
import { extentOn, rangeOn, SCALES } from "./scales.ts";
import { shortNumber } from "./ticks.ts";

/** What a picture shows. */
export interface PictureOptions {
  /** A name from `scalarNames`. */
  readonly field: string;
  /** The default gives the field, the time and the slice. */
  readonly title?: string;
  /** The ends of the colour bar, or of a line plot's vertical axis. The default is the field's extent. */
  readonly range?: readonly [number, number];
  /** "log" is logarithmic, and "symmetric" has zero in its middle. The default is "linear". */
  readonly scale?: "linear" | "log" | "symmetric";
  /** The part to show; in a slice, x and y are the picture's own axes. A line plot uses only `x`. */
  readonly window?: { readonly x: readonly [number, number]; readonly y: readonly [number, number] };
  /** Whether to draw the lines of B, in a slice those of its part in the plane. A line plot has none. */
  readonly fieldLines?: boolean;
  /** Whether to draw the edges of the elements. A line plot marks their ends along its lower side. */
  readonly mesh?: boolean;
  /** Whether a 2D mesh gets a line plot along its lower side. By default a strip does. */
  readonly profile?: boolean;
  /** Where to cut a 3D mesh. The default is the middle in z. */
  readonly slice?: { readonly axis: "x" | "y" | "z"; readonly at?: number };
  /** The default is "viridis", but "grey" for schlieren and "blue-red" on a symmetric scale. */
  readonly colours?: "viridis" | "grey" | "inferno" | "cividis" | "turbo" | "blue-red";
}

/** The rules for `PictureOptions`, so that a writer can check them before the run starts. */
export const pictureRules: Readonly<Record<keyof PictureOptions, Rule>> = {
  field: rules.text,
  title: rules.text,
  range: intervalRule,
  scale: rules.oneOf(...SCALES),
  window: windowRule,
  fieldLines: rules.boolean,
  mesh: rules.boolean,
  profile: rules.boolean,
  slice: planeRule,
  colours: rules.oneOf(...colourMaps),
};

function checkScale({ scale, range }: Pick<PictureOptions, "scale" | "range">): void {
  if (scale !== "log" || !range || range[0] > 0) return;
  throw new InputError(`A logarithmic scale cannot start at ${range[0]}. Give a range above zero.`);
}

/** The vertical axis of a line plot of a field's values. */
export function valueAxis({ field, scale, range }: PictureOptions, values: Float64Array): PlotAxis {
  const own = scale === "symmetric" ? rangeOn(scale, extentOn(scale, values), field) : undefined;
  return { label: field, log: scale === "log", range: range ?? own };
}

/** A PNG of one field: a colour picture in 2D, a slice in 3D, and a line plot in 1D or on a strip. */
export async function fieldPicture(snapshot: Snapshot, options: PictureOptions): Promise<Uint8Array> {
  const { svgToPng } = await import("./render.ts");
  return svgToPng(await fieldPictureSvg(snapshot, options));
}

/** The picture of `fieldPicture` as an SVG document. */
export async function fieldPictureSvg(snapshot: Snapshot, options: PictureOptions): Promise<string> {
  checkOptions("fieldPicture", options, pictureRules, ["field"]);
  checkScale(options);
  const { field, scale = "linear" } = options, isSchlieren = field === "schlieren" && scale === "linear";
  const plane = options.slice ?? (snapshot.mesh.dimension === 3 ? { axis: "z" } : undefined);
  const place = plane ? `, ${plane.axis} = ${shortNumber(planePosition(snapshot.mesh, plane))}` : "";
  const title = options.title ?? `${field} at t = ${shortNumber(snapshot.time)}${place}`;
  // Derived before slicing, since a gradient has a part normal to the plane.
  const scalar = { name: field, components: 1, values: scalarField(snapshot, field) };
  if (!plane && isLine(snapshot.mesh, options)) return await profileSvg(snapshot.mesh, scalar.values, title, options);

  // Every run loads this module, and many draw nothing.
  const { fieldMapSvg } = await import("./field_map.ts"), { fieldLines } = await import("../derived/field_lines.ts");
  const whole = { ...snapshot, fields: [scalar, ...snapshot.fields.filter(({ name }) => name === "B")] };
  const slice = plane && slicePlane(whole, plane), flat = slice ?? whole, components = planeAxes(plane?.axis ?? "z");
  const [x, y] = meshBounds(flat.mesh), window = options.window ?? { x, y };
  return await fieldMapSvg({
    mesh: flat.mesh,
    values: flat.fields[0].values,
    title,
    labels: { x: "xyz"[components[0]], y: "xyz"[components[1]], field },
    window,
    range: options.range ?? (isSchlieren ? [0, 1] : undefined),
    scale,
    colours: options.colours ?? (isSchlieren ? "grey" : scale === "symmetric" ? "blue-red" : "viridis"),
    edges: options.mesh ? elementEdges(flat.mesh, slice?.elementsOfCells() ?? elementsOfCells(flat.mesh)) : undefined,
    lines: options.fieldLines ? fieldLines(flat, { window, components }) : [],
  });
}

/** Whether the mesh is an interval, or is to be shown as one: by default, if it is a row of several cells. */
function isLine(mesh: SnapshotMesh, { profile }: PictureOptions): boolean {
  return mesh.dimension === 1 || (profile ?? (stripAxis(mesh) === 0 && mesh.elements.length > 2 * mesh.lattice.length));
}

/** The nodal values along an interval, or along a strip's bottom edge. */
async function profileSvg(
  mesh: SnapshotMesh,
  values: Float64Array,
  title: string,
  options: PictureOptions,
): Promise<string> {
  const { linePlotSvg } = await import("./line_plot.ts");
  const { points, dimension } = mesh, [span, height] = meshBounds(mesh);
  const nodes = [...values.keys()]
    .filter((node) => !height || points[2 * node + 1] - height[0] < 1e-3 * (height[1] - height[0]))
    .sort((a, b) => points[a * dimension] - points[b * dimension]);
  return linePlotSvg({
    title,
    x: { label: "x", range: options.window?.x ?? span },
    y: valueAxis(options, values),
    marks: options.mesh ? elementEnds(mesh, elementsOfCells(mesh), 0) : undefined,
    series: [{ name: "", x: nodes.map((node) => points[node * dimension]), y: nodes.map((node) => values[node]) }],
  });
}
