import { nodeModule } from "../../numerics/support/node_module.ts";

// CRC-32 is the remainder of a polynomial, here with the bits in reverse order, as in zlib.
const POLYNOMIAL = 0xedb88320;
const ONE = 1 << 31, X_TO_THE_8 = 1 << 23;

function times(a: number, b: number): number {
  let product = 0;
  for (let bit = 31; bit >= 0; bit--, b = b >>> 1 ^ (b & 1 ? POLYNOMIAL : 0)) if (a >>> bit & 1) product ^= b;
  return product;
}

/** The CRC-32 of some data, after other data whose CRC-32 is `before`. */
export function crc32(data: Uint8Array | string, before?: number): number {
  return nodeModule("node:zlib").crc32(data, before);
}

/** The CRC-32 of two runs of bytes, one after the other, from that of each: first x^(8 length) + second. */
export function joinChecksums(first: number, second: number, secondLength: number): number {
  let shift = ONE;
  for (
    let left = secondLength, square = X_TO_THE_8;
    left > 0;
    left = Math.floor(left / 2), square = times(square, square)
  ) {
    if (left % 2) shift = times(shift, square);
  }
  return (times(first, shift) ^ second) >>> 0;
}
