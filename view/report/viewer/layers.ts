import { scalarField, scalarNames } from "../../derived/fields.ts";
import { finiteExtent, type Interval } from "../../derived/geometry.ts";
import type { DecodedMesh } from "../decode.ts";
import { frameAt, sameTime } from "../timeline.ts";
import { formatNumber, jointExtent } from "./numbers.ts";
import { type Run, snapshotOf, type Study, valueAt } from "./runs.ts";
import type { State } from "./state.ts";

const LEAST_LEVELS = 16;

/** What one run shows for the chosen field and time. */
export interface Layer {
  /** Whose it is. */
  readonly run: Run;
  /** Where the values are. */
  readonly mesh?: DecodedMesh;
  /** One for each point of the mesh; absent if there is nothing to show. */
  readonly values?: Float64Array;
  /** About how far rounding for the file may have moved the values. */
  readonly resolution: number;
  /** Whether the values are from an earlier time. */
  readonly stale: boolean;
  /** Whether they are the last state of a run that failed. */
  readonly broken?: boolean;
  /** Why the values are stale or absent. */
  readonly remark?: string;
}

/** The layers of the visible runs; in the difference view, each less the baseline. */
export async function layersOf(study: Study, state: State, field: string): Promise<Layer[]> {
  const time = study.times[state.timeIndex], { baseline, visible } = state;
  const layers = await Promise.all(visible.filter((run) => run !== baseline).map((run) => layerOf(run, field, time)));
  if (!baseline) return layers;
  const base = await layerOf(baseline, field, time);
  return layers.map((layer) => difference(layer, base));
}

/** The extent that a scale should cover: never so narrow that it magnifies the file's rounding. */
export function extentForScale(layers: readonly Layer[]): Interval {
  // The last state of a run that blew up would drown out the others.
  const sound = layers.filter(({ values, broken }) => values && !broken);
  const counted = sound.length > 0 ? sound : layers;
  const [low, high] = jointExtent(counted.map(({ values }) => values ?? []));
  const lack = Math.max(0, ...counted.map(({ resolution }) => LEAST_LEVELS * resolution - (high - low)));
  return low <= high ? [low - lack / 2, high + lack / 2] : [low, high];
}

/** The name of what is shown, for headings. */
export function quantityName(field: string, baseline: Run | undefined): string {
  return baseline ? `${field} − ${field} of ${baseline.label}` : field;
}

async function layerOf(run: Run, field: string, time: number): Promise<Layer> {
  const frame = frameAt(run.frames, time), ending = run.status === "finished" ? "" : outcome(run);
  if (!frame) return emptyLayer(run, ending || "No frame at this time.");
  const snapshot = await snapshotOf(run, frame);
  if (!scalarNames(snapshot).includes(field)) return emptyLayer(run, `This run has no field ${field}.`);
  const values = scalarField(snapshot, field), [low, high] = finiteExtent(values);
  const resolution = Math.max(0, high - low) / 2 ** frame.fields[0].components[0].bits;
  const stale = !sameTime(frame.time, time), isLast = frame === run.frames.at(-1);
  const remark = (stale ? `Shown at t = ${formatNumber(frame.time)}. ` : "") +
    (isLast ? ending : "");
  return {
    run,
    mesh: snapshot.mesh,
    values,
    resolution,
    stale,
    broken: isLast && run.status === "failed",
    remark,
  };
}

function outcome({ status, reason }: Run): string {
  return (status === "failed" ? "Failed" : "Stopped") + (reason ? `: ${reason}` : ".");
}

function emptyLayer(run: Run, remark: string | undefined): Layer {
  return { run, resolution: 0, stale: false, remark };
}

function difference(layer: Layer, base: Layer): Layer {
  if (!layer.values) return layer;
  if (layer.stale) return emptyLayer(layer.run, "No frame at this time.");
  if (!base.values || base.stale) return emptyLayer(layer.run, "The baseline has nothing to compare at this time.");
  const subtracted = transfer(base.values, base.mesh!, layer.mesh!);
  const values = layer.values.map((value, point) => value - subtracted[point]);
  return { ...layer, values, resolution: layer.resolution + base.resolution };
}

/** Values interpolated to another mesh's points; NaN where that mesh reaches further. */
function transfer(values: Float64Array, from: DecodedMesh, to: DecodedMesh): Float64Array {
  if (from === to) return values;
  const { points, dimension } = to, [bottom, top] = finiteExtent(from.points, 1, 2);
  return new Float64Array(points.length / dimension).map((_, point) => {
    const y = dimension === 2 ? points[2 * point + 1] : (bottom + top) / 2;
    return valueAt(from, values, [points[dimension * point], y]) ?? NaN;
  });
}
