import { type DecodedMesh, decodeFrame, meshDecoder } from "./decode.ts";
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

/** Gives up precision, then frames with their meshes, until the data's JSON fits in `bytes`, and notes what was lost. */
export async function fitToBudget(page: PageData, bytes: number): Promise<PageData> {
  const entries = page.variants.flatMap((variant) => variant.frames.map((frame) => ({ variant, frame })));
  const stored = entries.map(({ frame }) => frame),
    meshSizes = page.meshes.map((mesh) => JSON.stringify(mesh).length + 1);
  const room = bytes - JSON.stringify(withFrames(page, new Map())).length;
  const roomBeside = (frames: Iterable<ReportFrame>): number =>
    meshesOf(frames).reduce((left, mesh) => left - meshSizes[mesh], room);
  const fits = (frames: readonly ReportFrame[]): boolean => sizeOf(frames) <= roomBeside(frames);
  if (fits(stored) || entries.length === 0) return page;

  const meshAt = meshDecoder(page.meshes, page.variants.length);
  // Packing everything takes seconds, so a sample says which precisions are worth a try.
  const sample = spread(entries.toSorted((a, b) => a.frame.time - b.frame.time), SAMPLED_FRAMES);
  let bits = PRECISIONS[0], frames = new Map<ReportFrame, ReportFrame>();
  for (bits of PRECISIONS) {
    const shrinkage = sizeOf((await repack(sample, meshAt, bits)).values()) / sizeOf(sample.map(({ frame }) => frame));
    if (shrinkage * sizeOf(stored) > roomBeside(stored) && bits !== PRECISIONS.at(-1)) continue;
    frames = await repack(entries, meshAt, bits);
    if (fits([...frames.values()])) break;
  }
  const notes = [
    `To keep this file small, values are rounded to ${bits} bits (1/${2 ** bits} of each field's range)` +
    `${bits < LAST_FRAME_BITS ? `, and to ${LAST_FRAME_BITS} bits in the last frame` : ""}. ` +
    "Smaller differences are not resolved.",
  ];

  const times = timeline(page.variants), packed = frames;
  let count = times.length;
  while (count > 1 && !fits([...frames.values()])) {
    const kept = spread(times, --count);
    const wanted = new Set(page.variants.flatMap((variant) => kept.map((time) => frameAt(variant.frames, time))));
    frames = new Map([...packed].filter(([stored]) => wanted.has(stored)));
  }
  if (count < times.length) notes.push(`For the same reason, it shows ${count} of the ${times.length} stored times.`);
  if (!fits([...frames.values()])) notes.push("Even so, the meshes are too large for the usual size of a report.");
  return { ...withFrames(page, frames), notes: [...page.notes, ...notes] };
}

async function repack(
  entries: readonly Entry[],
  meshAt: (index: number) => Promise<DecodedMesh>,
  bits: number,
): Promise<Map<ReportFrame, ReportFrame>> {
  const repacked = new Map<ReportFrame, ReportFrame>();
  for (const { variant, frame } of entries) {
    const mesh = await meshAt(frame.mesh!), leastBits = frame === variant.frames.at(-1) ? LAST_FRAME_BITS : 0;
    const packed = packFrame(await decodeFrame(frame, mesh), mesh.prediction, Math.max(bits, leastBits));
    repacked.set(frame, { ...packed, mesh: frame.mesh });
  }
  return repacked;
}

function meshesOf(frames: Iterable<ReportFrame>): number[] {
  return [...new Set(Array.from(frames, ({ mesh }) => mesh!))];
}

/** The page with only the frames that have a replacement, and only their meshes. */
function withFrames(page: PageData, replacements: ReadonlyMap<ReportFrame, ReportFrame>): PageData {
  const used = meshesOf(replacements.values());
  const variants = page.variants.map((variant) => ({
    ...variant,
    frames: variant.frames.flatMap((frame) => replacements.get(frame) ?? [])
      .map((frame) => ({ ...frame, mesh: used.indexOf(frame.mesh!) })),
  }));
  return { ...page, variants, meshes: used.map((mesh) => page.meshes[mesh]) };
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
