import { type DecodedMesh, decodeFrame, decodeMesh } from "./decode.ts";
import { packFrame } from "./encode.ts";
import type { PageData, PageVariant, ReportFrame } from "./report_data.ts";
import { frameAt, timeline } from "./timeline.ts";

// Eight bits are as fine as a screen's colours. Below that, dropping frames is the smaller loss.
const PRECISIONS = [16, 14, 12, 11, 10, 9, 8];
// Differences between variants are read mostly at the end, so each last frame keeps at least this many bits.
const LAST_FRAME_BITS = 12;
const SAMPLED_FRAMES = 8;

interface Entry {
  readonly variant: PageVariant;
  readonly frame: ReportFrame;
}

/** Gives up precision, then frames, until the data's JSON fits in `bytes`, and notes what was lost. */
export async function fitToBudget(page: PageData, bytes: number): Promise<PageData> {
  const entries = page.variants.flatMap((variant) => variant.frames.map((frame) => ({ variant, frame })));
  const storedSize = sizeOf(entries.map(({ frame }) => frame));
  const room = bytes - JSON.stringify(withFrames(page, new Map())).length;
  if (storedSize <= room || entries.length === 0) return page;

  const meshes = await Promise.all(page.meshes.map(decodeMesh));
  // Packing everything takes seconds, so a sample says which precisions are worth a try.
  const sample = spread(entries.toSorted((a, b) => a.frame.time - b.frame.time), SAMPLED_FRAMES);
  let bits = PRECISIONS[0], frames = new Map<ReportFrame, ReportFrame>();
  for (bits of PRECISIONS) {
    const shrinkage = sizeOf((await repack(sample, meshes, bits)).values()) / sizeOf(sample.map(({ frame }) => frame));
    if (shrinkage * storedSize > room && bits !== PRECISIONS.at(-1)) continue;
    frames = await repack(entries, meshes, bits);
    if (sizeOf(frames.values()) <= room) break;
  }
  const notes = [
    `To keep this file small, values are rounded to ${bits} bits (1/${2 ** bits} of each field's range)` +
    `${bits < LAST_FRAME_BITS ? `, and to ${LAST_FRAME_BITS} bits in the last frame` : ""}. ` +
    "Smaller differences are not resolved.",
  ];

  const times = timeline(page.variants), packed = frames;
  let count = times.length;
  while (count > 1 && sizeOf(frames.values()) > room) {
    const kept = spread(times, --count);
    const wanted = new Set(page.variants.flatMap((variant) => kept.map((time) => frameAt(variant.frames, time))));
    frames = new Map([...packed].filter(([stored]) => wanted.has(stored)));
  }
  if (count < times.length) notes.push(`For the same reason, it shows ${count} of the ${times.length} stored times.`);
  if (sizeOf(frames.values()) > room) notes.push("Even so, the meshes are too large for the usual size of a report.");
  return { ...withFrames(page, frames), notes: [...page.notes, ...notes] };
}

async function repack(
  entries: readonly Entry[],
  meshes: readonly DecodedMesh[],
  bits: number,
): Promise<Map<ReportFrame, ReportFrame>> {
  const repacked = new Map<ReportFrame, ReportFrame>();
  for (const { variant, frame } of entries) {
    const mesh = meshes[frame.mesh!], leastBits = frame === variant.frames.at(-1) ? LAST_FRAME_BITS : 0;
    const packed = packFrame(await decodeFrame(frame, mesh), mesh.prediction, Math.max(bits, leastBits));
    repacked.set(frame, { ...packed, mesh: frame.mesh });
  }
  return repacked;
}

function withFrames(page: PageData, replacements: ReadonlyMap<ReportFrame, ReportFrame>): PageData {
  const variants = page.variants.map((variant) => ({
    ...variant,
    frames: variant.frames.flatMap((frame) => replacements.get(frame) ?? []),
  }));
  return { ...page, variants };
}

/** Up to `count` evenly spaced items, always with the last. */
function spread<Item>(items: readonly Item[], count: number): readonly Item[] {
  if (count >= items.length) return items;
  if (count === 1) return items.slice(-1);
  return Array.from({ length: count }, (_, index) => items[Math.round(index * (items.length - 1) / (count - 1))]);
}

function sizeOf(frames: Iterable<ReportFrame>): number {
  const bytesAroundData = 100;
  return [...frames].flatMap(({ fields }) => fields.flatMap(({ components }) => components))
    .reduce((size, { data }) => size + data.length + bytesAroundData, 0);
}
