// How the WebAssembly binary format writes numbers, lists and names.

/** A count, an index or an offset, seven bits to a byte. */
export function unsigned(value: number): number[] {
  return value < 128 ? [value] : [value % 128 + 128, ...unsigned(Math.floor(value / 128))];
}

/** An integer constant, seven bits to a byte. */
export function signed(value: bigint): number[] {
  const low = Number(value & 127n);
  return value >= -64n && value < 64n ? [low] : [low + 128, ...signed(value >> 7n)];
}

/** Bytes, after their number. */
export function sized(bytes: readonly number[]): number[] {
  return unsigned(bytes.length).concat(bytes);
}

/** A name of ASCII letters. */
export function name(text: string): number[] {
  return sized(Array.from(text, (letter) => letter.charCodeAt(0)));
}

const VALUE_TYPES: Readonly<Record<string, number>> = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c, v128: 0x7b };

/** The code of a type such as "f64". */
export function valueType(word: string): number {
  if (!Object.hasOwn(VALUE_TYPES, word)) throw new Error(`"${word}" is not a type`);
  return VALUE_TYPES[word];
}
