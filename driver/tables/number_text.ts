/** The character between a number's whole part and its fraction. */
export type DecimalMark = "." | ",";

const PLAIN = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)([ed][+-]?\d+)?$/i;
/** "1,234" and "1.234" are a little over one in some countries and over a thousand in others. */
const TWO_READINGS = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/;
const GROUPED = /^[+-]?[1-9]\d{0,2}([.,'\u2019\u00a0\u202f\u2009])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?$/;

function withAsciiMinus(text: string): string {
  return text.replace(/[\u2212\u2013]/g, "-");
}

/** The mark in a number such as "1,234", where it could be either a decimal mark or a thousands separator. */
export function doubtfulMark(text: string): DecimalMark | undefined {
  return TWO_READINGS.exec(withAsciiMinus(text))?.[1] as DecimalMark | undefined;
}

/** The mark in a number such as "0,5", where it can only be a decimal mark. */
export function certainMark(text: string): DecimalMark | undefined {
  if (!PLAIN.test(withAsciiMinus(text)) || doubtfulMark(text)) return undefined;
  return /[.,]/.exec(text)?.[0] as DecimalMark | undefined;
}

/** The finite number that a cell spells, or undefined. A lone point or comma counts as the decimal mark. */
export function parseNumber(text: string): number | undefined {
  let plain = withAsciiMinus(text);
  if (!PLAIN.test(plain)) {
    const separator = GROUPED.exec(plain)?.[1];
    if (separator === undefined) return undefined;
    plain = plain.replaceAll(separator, "");
  }
  const value = Number(plain.replace(",", ".").replace(/d/i, "e"));
  return Number.isFinite(value) ? value : undefined;
}
