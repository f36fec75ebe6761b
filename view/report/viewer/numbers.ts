import { ROUND_OFF } from "../../derived/fields.ts";
import { finiteExtent, type Interval } from "../../derived/geometry.ts";

/** A number to some significant digits, in scientific notation when large or small. JSON's null was not finite. */
export function formatNumber(value: number | null, digits = 4, plainFrom = 1e-3): string {
  if (value === null || !Number.isFinite(value)) return "NaN";
  const rounded = Number(value.toPrecision(digits)), size = Math.abs(rounded);
  const plain = size === 0 || (size >= plainFrom && size < 10 ** Math.max(5, digits));
  return (plain ? String(rounded) : rounded.toExponential().replace("e+", "e")).replace(/^-/, "−");
}

/** A number with no more digits than a difference of `resolution` needs. */
export function formatTo(value: number, resolution: number, plainFrom?: number): string {
  if (!Number.isFinite(value) || !(resolution > 0)) return formatNumber(value);
  const place = Math.floor(Math.log10(resolution) + 1e-9);
  if (Math.abs(value) < 10 ** place / 2) return "0";
  return formatNumber(value, Math.min(15, Math.max(1, Math.floor(Math.log10(Math.abs(value))) - place + 1)), plainFrom);
}

/** About `count` round values within a range, with their labels. */
export function ticks([low, high]: Interval, count: number): { value: number; text: string }[] {
  const rough = (high - low) / Math.max(1, count), power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power * 1.45 >= rough) ?? 10);
  const first = Math.ceil(low / step - 1e-6), last = Math.floor(high / step + 1e-6);
  // One notation for the whole axis.
  const plainFrom = Math.max(-low, high) < 0.01 ? Infinity : 0;
  return Array.from({ length: last - first + 1 }, (_, index) => {
    const value = (first + index) * step;
    return { value, text: formatTo(value, step, plainFrom) };
  });
}

/** The extent of the finite values in all the arrays; [Infinity, -Infinity] if there are none. */
export function jointExtent(arrays: readonly ArrayLike<number>[]): Interval {
  return finiteExtent(arrays.flatMap((values) => finiteExtent(values)));
}

/** An extent that a scale can span: constant values, or none, get room around them. */
export function drawableRange([low, high]: Interval): Interval {
  if (!(low <= high)) return [0, 1];
  if (high - low > ROUND_OFF * Math.abs(high) && high - low > 1e-300) return [low, high];
  const margin = Math.abs(high) > 1e-290 ? Math.abs(high) / 10 : 1;
  return [high - margin, high + margin];
}
