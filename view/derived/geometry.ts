import { type Rule, rules } from "../../numerics/support/options.ts";
import type { SnapshotMesh } from "../../numerics/fem/snapshot.ts";

/** The lowest and highest value of something. */
export type Interval = readonly [number, number];

/** A rectangle in the plane of a picture. */
export interface Window {
  /** The horizontal extent. */
  readonly x: Interval;
  /** The vertical extent. */
  readonly y: Interval;
}

/** The rule for an option that holds an `Interval`. */
export const intervalRule: Rule = {
  expected: "[low, high] with low below high",
  accepts: (value) =>
    Array.isArray(value) && value.length === 2 && value.every(rules.number.accepts) && value[0] < value[1],
};

/** The rule for an option that holds a `Window`. */
export const windowRule: Rule = {
  expected: "{ x: [low, high], y: [low, high] }, each with low below high",
  accepts: (value) => intervalRule.accepts((value as Window)?.x) && intervalRule.accepts((value as Window).y),
};

/** The extent of the finite ones among every `stride`th value from `first`; [Infinity, -Infinity] if there are none. */
export function finiteExtent(values: ArrayLike<number>, first = 0, stride = 1): Interval {
  let low = Infinity, high = -Infinity;
  for (let i = first; i < values.length; i += stride) {
    const value = values[i];
    if (!Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

/** The extent of a mesh along each of its axes. */
export function meshBounds({ points, dimension }: SnapshotMesh): Interval[] {
  return Array.from({ length: dimension }, (_, axis) => finiteExtent(points, axis, dimension));
}
