import { InputError } from "../../support/errors.ts";
import type { Cells } from "./cells.ts";
import type { GmshContents } from "./contents.ts";
import { mismatch, ROUND_OFF, type Translation, translationOf } from "./periodic_links.ts";

/** A box's corner has 8 images. The limit keeps the pairing of every image with every other cheap. */
const MAX_IMAGES = 32;

/** The sets of nodes that are one point of the periodic domain, found by following chains of pairs. */
function imageSets(translations: readonly Translation[]): number[][] {
  const setOf = new Map<number, number[]>();
  for (const [copy, original] of translations.flatMap(({ pairs }) => pairs)) {
    const kept = setOf.get(original) ?? [original], added = setOf.get(copy) ?? [copy];
    if (kept === added) continue;
    if (kept.push(...added) > MAX_IMAGES) {
      throw new InputError(
        `$Periodic ties node ${copy} to more than ${MAX_IMAGES} others. Use Periodic only to join opposite sides.`,
      );
    }
    for (const tag of kept) setOf.set(tag, kept);
  }
  return [...new Set(setOf.values())];
}

/** The translations that join facets, each once whichever way the file runs it. */
function distinctShifts(translations: readonly Translation[], dimension: number): number[][] {
  const shifts: number[][] = [];
  for (const translation of translations.filter((candidate) => candidate.dimension === dimension - 1)) {
    const shift = translation.shift.slice(0, dimension), reversed = shift.map((value) => -value);
    const isKnown = shifts.some((known) => Math.min(mismatch(shift, known), mismatch(reversed, known)) <= ROUND_OFF);
    if (!isKnown) shifts.push(shift);
  }
  return shifts;
}

/**
 * One complete list of pairs (vertex, image) for each translation. Images are moved onto their exact places, so that
 * the cells on the two sides of a seam fit to round-off.
 */
export function closeSeams(contents: GmshContents, { dimension, vertices, vertexOf }: Cells): Int32Array[] {
  const translations = contents.links.flatMap((link) => translationOf(contents, link) ?? [])
    .filter(({ pairs }) => pairs.some((pair) => pair.every((tag) => vertexOf(tag) >= 0)));
  if (translations.length === 0) return [];
  const shifts = distinctShifts(translations, dimension);
  if (shifts.length === 0 || translations.some((translation) => translation.dimension >= dimension)) {
    const sides = ["points", "curves", "surfaces"][dimension - 1];
    throw new InputError(
      `$Periodic copies the mesh from one part to another instead of joining ${sides} on its outside. ` +
        `Make only opposite ${sides} periodic, or delete the $Periodic section if no sides are to be joined.`,
    );
  }

  const lists = shifts.map((): number[] => []);
  for (const tags of imageSets(translations)) {
    const images = tags.map(vertexOf).filter((vertex) => vertex >= 0);
    const joints = images.flatMap((from) =>
      images.flatMap((to) => {
        const step = shifts[0].map((_, axis) => vertices[dimension * to + axis] - vertices[dimension * from + axis]);
        const list = shifts.findIndex((shift) => mismatch(step, shift) <= 4 * ROUND_OFF);
        return list < 0 ? [] : [{ from, to, list }];
      })
    );
    for (const { from, to, list } of joints) lists[list].push(from, to);
    // A Set's iterator also visits what is added on the way, so this spreads out from the first image.
    const placed = new Set(images.slice(0, 1));
    for (const anchor of placed) {
      for (const { from, to, list } of joints) {
        const other = from === anchor ? to : from, sign = from === anchor ? 1 : -1;
        if ((from !== anchor && to !== anchor) || placed.has(other)) continue;
        shifts[list].forEach((step, axis) =>
          vertices[dimension * other + axis] = vertices[dimension * anchor + axis] + sign * step
        );
        placed.add(other);
      }
    }
  }
  return lists.map((pairs) => Int32Array.from(pairs));
}
