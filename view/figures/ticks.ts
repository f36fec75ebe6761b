import { ROUND_OFF } from "../derived/fields.ts";
import type { Interval } from "../derived/geometry.ts";

/** The marks along an axis. */
export interface Ticks {
  /** The labelled values. */
  readonly major: readonly number[];
  /** One for each major tick. */
  readonly labels: readonly string[];
  /** Shorter marks without labels. */
  readonly minor: readonly number[];
}

/** An extent that can be drawn: one with no values, or with only round-off between its ends, is widened. */
export function drawableRange([low, high]: Interval): Interval {
  if (low > high) return [0, 1];
  if (high - low > ROUND_OFF * Math.max(Math.abs(low), Math.abs(high))) return [low, high];
  const margin = Math.abs(low) / 10 || 1;
  return [low - margin, high + margin];
}

/** About `count` ticks, and at least two, at multiples of 1, 2 or 5 times a power of ten. */
export function linearTicks([low, high]: Interval, count: number): Ticks {
  const rough = (high - low) / count, power = Math.floor(Math.log10(rough)), leading = rough / 10 ** power;
  const factor = leading < 1.5 ? 1 : leading < 3.2 ? 2 : leading < 7.1 ? 5 : 10, step = factor * 10 ** power;
  const major: number[] = [];
  const first = Math.ceil(low / step - 1e-9), last = Math.floor(high / step + 1e-9);
  for (let i = 0; i <= last - first; i++) major.push((first + i) * step);
  if (major.length < 2) return linearTicks([low, high], 1.5 * count);
  const largest = decadeOf(Math.max(...major.map(Math.abs)));
  const exponent = largest < -3 || largest > 4 ? largest : 0;
  const decimals = Math.max(0, exponent - decadeOf(step));
  const labels = major.map((value) => {
    const digits = (value / 10 ** exponent).toFixed(decimals).replace("-", "−");
    return exponent === 0 ? digits : value === 0 ? "0" : `${digits}×${powerOfTen(exponent)}`;
  });
  return { major, labels, minor: [] };
}

/** Ticks for a logarithmic axis: powers of ten, with 2 and 5 times them when the range is short. */
export function logTicks([low, high]: Interval, count: number): Ticks {
  const first = decadeOf(low), decades = Array.from({ length: decadeOf(high) - first + 1 }, (_, i) => first + i);
  const multiples = (factors: number[]): number[] =>
    decades.flatMap((decade) => factors.map((factor) => Number(`${factor}e${decade}`)))
      .filter((value) => value >= low * (1 - 1e-9) && value <= high * (1 + 1e-9));
  const powers = multiples([1]), rounds = multiples([1, 2, 5]), all = multiples([1, 2, 3, 4, 5, 6, 7, 8, 9]);
  if (rounds.length < 3) return linearTicks([low, high], count);
  if (powers.length < 3 && rounds.length <= count + 1) {
    const plain = low >= 1e-3 && high < 1e5;
    return { major: rounds, labels: rounds.map((value) => plain ? String(value) : scientific(value)), minor: all };
  }
  const stride = Math.ceil(powers.length / (1.5 * count));
  const major = powers.filter((value) => decadeOf(value) % stride === 0);
  return { major, labels: major.map(scientific), minor: stride === 1 ? all : powers };
}

/** A number to four digits, for titles. */
export function shortNumber(value: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e5)) return scientific(value);
  return String(Number(value.toPrecision(4))).replace("-", "−");
}

function scientific(value: number): string {
  const [digits, exponent] = value.toExponential(3).split("e").map(Number);
  return (digits === 1 ? "" : `${digits}×`.replace("-", "−")) + powerOfTen(exponent);
}

function decadeOf(value: number): number {
  return Number(value.toExponential(14).split("e")[1]);
}

function powerOfTen(exponent: number): string {
  return "10" + String(exponent).replace(/./g, (digit) => digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]);
}
