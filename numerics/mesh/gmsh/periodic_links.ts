import { InputError } from "../../support/errors.ts";
import type { GmshContents, PeriodicLink } from "./contents.ts";

/** An entry of $Periodic that is known to be a translation. */
export interface Translation {
  /** The dimension of the entities that it joins. */
  readonly dimension: number;
  /** The step from original to copy, as x, y and z. */
  readonly shift: number[];
  /** The node tags as (copy, original), with the entities' ends and edges included. */
  readonly pairs: (readonly [number, number])[];
}

/** Differences below this fraction of a translation are round-off, even in a file written in single precision. */
export const ROUND_OFF = 1e-6;

const ENTITY_NAMES = ["point", "curve", "surface", "volume"];

/** How far a step is from a shift, relative to the shift. */
export function mismatch(step: readonly number[], shift: readonly number[]): number {
  return Math.hypot(...shift.map((value, axis) => step[axis] - value)) / Math.hypot(...shift);
}

function refuse({ dimension, copy, original }: PeriodicLink, problem: string): never {
  const kind = ENTITY_NAMES[dimension] ?? "entity";
  throw new InputError(
    `periodic ${kind} ${copy} ${problem} ${kind} ${original}, and only periodicity by translation is supported. ` +
      "Mesh the whole domain, or remove the Periodic statement and give these sides boundary conditions.",
  );
}

function isRotated({ affine }: PeriodicLink): boolean {
  return affine.slice(0, 12).some((entry, at) => at % 4 < 3 && Math.abs(entry - (at % 5 === 0 ? 1 : 0)) > ROUND_OFF);
}

/** The nodes on an entity's ends, edges and corners. */
function rimNodes(contents: GmshContents, dimension: number, tag: number): number[] {
  const nodes: number[][] = [];
  let tags = [tag];
  for (let lower = Math.min(dimension, 3) - 1; lower >= 0; lower--) {
    tags = [...new Set(tags.flatMap((above) => contents.entity(lower + 1, above).boundary))];
    for (const below of tags) nodes.push([...contents.entity(lower, below).nodes.values]);
  }
  return nodes.flat();
}

function median(values: number[]): number {
  return values.sort((a, b) => a - b)[values.length >> 1];
}

/** Checks that a link is a translation, and completes its pairs. Undefined if it says nothing of the file's nodes. */
export function translationOf(contents: GmshContents, link: PeriodicLink): Translation | undefined {
  if (isRotated(link)) refuse(link, "is a rotation or reflection of");
  const { nodeIndex, coordinates } = contents;
  const stepOf = ([copy, original]: readonly [number, number]): number[] =>
    [0, 1, 2].map((axis) =>
      coordinates.at(3 * nodeIndex.positionOf(copy) + axis) - coordinates.at(3 * nodeIndex.positionOf(original) + axis)
    );
  // Gmsh also lists nodes that it did not save, because they are in no physical group.
  const pairs = link.pairs.filter((pair) => pair.every((tag) => nodeIndex.positionOf(tag) >= 0));
  if (pairs.length === 0 && link.affine.length === 0) return undefined;
  const steps = pairs.map(stepOf);
  const measured = [0, 1, 2].map((axis) =>
    steps.length > 0 ? median(steps.map((step) => step[axis])) : link.affine[4 * axis + 3]
  );
  const shift = measured.map((value) => Math.abs(value) < ROUND_OFF / 2 * Math.hypot(...measured) ? 0 : value);
  if (!steps.every((step) => mismatch(step, shift) <= ROUND_OFF)) {
    refuse(link, "is rotated, mirrored or distorted, not shifted, from");
  }

  // Some versions of Gmsh list only the nodes inside an entity.
  const listedCopies = new Set(pairs.map(([copy]) => copy));
  const listedOriginals = new Set(pairs.map(([, original]) => original));
  const originals = rimNodes(contents, link.dimension, link.original).filter((tag) => !listedOriginals.has(tag));
  for (const copy of rimNodes(contents, link.dimension, link.copy).filter((tag) => !listedCopies.has(tag))) {
    const original = originals.find((candidate) => mismatch(stepOf([copy, candidate]), shift) <= ROUND_OFF);
    pairs.push([copy, original ?? refuse(link, `has a node (${copy}) that is not the image of any node of`)]);
  }
  return { dimension: link.dimension, shift, pairs };
}
