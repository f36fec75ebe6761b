import { packText } from "./codec/pack.ts";
import { HISTORY_POINTS, historyCurves } from "./history_curves.ts";
import type { PageData, PageVariant, Report, ReportFrame, ReportMesh, ReportVariant } from "./report_data.ts";

/** The report as its page holds it, with equal meshes stored once. */
export function pageData({ title, variants, errorLabel = "Error" }: Report): PageData {
  if (variants.length === 0) throw new Error("A report needs at least one variant.");
  const meshes: ReportMesh[] = [], meshIndex = new Map<string, number>();
  const indexOf = (mesh: ReportMesh): number => {
    const key = JSON.stringify(mesh);
    if (!meshIndex.has(key)) meshIndex.set(key, meshes.push(mesh) - 1);
    return meshIndex.get(key)!;
  };
  const pageVariants = variants.map((variant): PageVariant => {
    return {
      label: variant.label,
      status: variant.status,
      reason: variant.reason,
      // Copies, because frames are told apart by identity and variants may share one.
      frames: variant.frames.map((frame) => ({ ...frame, mesh: indexOf(meshOf(variant, frame)) })).sort((a, b) =>
        a.time - b.time
      ),
      history: packText(JSON.stringify(historyCurves(variant))),
      figures: variant.figures,
      configuration: variant.configuration,
    };
  });
  const notes = variants.some(({ history }) => history.t?.length > HISTORY_POINTS)
    ? [`Histories are thinned to about ${HISTORY_POINTS} points a curve, keeping their extremes.`]
    : [];
  return { title, errorLabel, meshes, variants: pageVariants, notes };
}

function meshOf(
  { label, mesh: first, laterMeshes }: ReportVariant,
  { time, pointCount, mesh: later }: ReportFrame,
): ReportMesh {
  const mesh = later === undefined ? first : laterMeshes?.[later];
  if (!mesh) throw new Error(`The variant "${label}" has frames but no mesh.`);
  if (pointCount === mesh.pointCount) return mesh;
  throw new Error(`The frame of "${label}" at t = ${time} has ${pointCount} points, its mesh ${mesh.pointCount}.`);
}
