import { scalarNames } from "../../derived/fields.ts";
import type { Interval } from "../../derived/geometry.ts";
import { PointLocator } from "../../../numerics/mesh/locator.ts";
import { unpackText } from "../codec/unpack.ts";
import { type DecodedFrame, type DecodedMesh, decodeFrame, meshDecoder } from "../decode.ts";
import type { HistoryCurves, PageData, PageVariant, ReportFrame } from "../report_data.ts";
import { timeline } from "../timeline.ts";
import { jointExtent } from "./numbers.ts";

// Ordered so that the first few, which most comparisons stop at, stay apart for colour-blind readers.
// deno-fmt-ignore
const COLOURS = [
  "#2563eb", "#ea580c", "#059669", "#c026d3", "#ca8a04", "#0891b2",
  "#be123c", "#4c1d95", "#65a30d", "#78350f", "#f472b6", "#475569",
];

/** A place in the plane. A 1D mesh lies along y = 0 and ignores y. */
export type Point = readonly [number, number];

/** A variant, ready to be drawn. */
export interface Run extends Omit<PageVariant, "history"> {
  /** Its colour in every plot. */
  readonly colour: string;
  /** One of the page's meshes, which its frames point into. */
  readonly meshAt: (index: number) => Promise<DecodedMesh>;
  /** Its curves over time. */
  readonly history: HistoryCurves;
}

/** All the runs, and what they have in common. */
export interface Study {
  /** In the report's order. */
  readonly runs: readonly Run[];
  /** The stops of the time slider. */
  readonly times: readonly number[];
  /** Every scalar that some run has. */
  readonly fields: readonly string[];
  /** The extent of all meshes in x and y. */
  readonly bounds: readonly [Interval, Interval];
  /** Set if the fields are shown as line plots along this axis. */
  readonly lineAxis?: 0 | 1;
}

/** Decodes all but the frames and meshes, which wait until they are shown. */
export async function loadStudy(page: PageData): Promise<Study> {
  const meshAt = meshDecoder(page.meshes, page.variants.length);
  const runs = await Promise.all(page.variants.map(async (variant, index): Promise<Run> => ({
    ...variant,
    colour: COLOURS[index] ?? `hsl(${index * 137.5 % 360} 55% 45%)`,
    meshAt,
    history: JSON.parse(await unpackText(variant.history)),
  })));
  const drawn = runs.filter(({ frames }) => frames.length > 0);
  const lastSnapshots = await Promise.all(drawn.map((run) => snapshotOf(run, run.frames.at(-1)!)));
  const extents = page.meshes.map(({ coordinates }) => coordinates.map(({ min, max }) => [min, max]));
  const planar = extents.filter((extent) => extent.length === 2);
  return {
    runs,
    times: timeline(runs),
    fields: [...new Set(lastSnapshots.flatMap(scalarNames))],
    bounds: [jointExtent(extents.map(([x]) => x)), planar.length ? jointExtent(planar.map(([, y]) => y)) : [0, 0]],
    lineAxis: page.meshes.find(({ lineAxis }) => lineAxis !== undefined)?.lineAxis,
  };
}

// One decoded frame a run: all of them at once could take a gigabyte.
const latest = new Map<Run, { frame: ReportFrame; snapshot: Promise<DecodedFrame> }>();

/** One of a run's frames, decoded. */
export function snapshotOf(run: Run, frame: ReportFrame): Promise<DecodedFrame> {
  if (latest.get(run)?.frame !== frame) {
    latest.set(run, { frame, snapshot: run.meshAt(frame.mesh!).then((mesh) => decodeFrame(frame, mesh)) });
  }
  return latest.get(run)!.snapshot;
}

/** Rounding for the file moves a node on a slanted boundary out of another mesh: by less than this share of a cell. */
const SLACK = 1e-3;
const locators = new WeakMap<DecodedMesh, PointLocator>();

/** The interpolated value at a place, or undefined outside the mesh. */
export function valueAt(mesh: DecodedMesh, values: Float64Array, point: Point): number | undefined {
  if (!locators.has(mesh)) locators.set(mesh, new PointLocator(mesh, SLACK));
  const locator = locators.get(mesh)!;
  return locator.locate(point) ? locator.interpolate(values) : undefined;
}
