// The viewer runs this module too, so it uses only what browsers have.
import type { PackedValues } from "../report_data.ts";
import type { Prediction } from "./prediction.ts";

/** The inverse of `packText`. */
export async function unpackText(packed: string): Promise<string> {
  return new TextDecoder().decode(await inflate(packed));
}

/** The inverse of `packCells`. */
export async function unpackCells(packed: string, corners: number): Promise<Int32Array> {
  const cells = readIntegers(await inflate(packed));
  for (let entry = corners; entry < cells.length; entry++) cells[entry] += cells[entry - corners];
  return cells;
}

/** The inverse of `packValues`, to its precision. */
export async function unpackValues(packed: PackedValues, prediction: Prediction): Promise<Float64Array> {
  const errors = readIntegers(await inflate(packed.data));
  const levels = new Int32Array(errors.length + 1), values = new Float64Array(errors.length);
  const { min, max } = packed, top = 2 ** packed.bits - 1;
  for (let index = 0, at = 0; index < errors.length; index++, at += 4) {
    const level = errors[index] + levels[prediction[at + 1]] + levels[prediction[at + 2]] - levels[prediction[at + 3]];
    const share = (level - 1) / top;
    levels[prediction[at]] = level;
    values[prediction[at]] = level === 0 ? NaN : (1 - share) * min + share * max;
  }
  return values;
}

async function inflate(base64: string): Promise<Uint8Array> {
  const text = atob(base64), bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  const inflater = new DecompressionStream("deflate"), writer = inflater.writable.getWriter();
  const [inflated] = await Promise.all([
    new Response(inflater.readable).arrayBuffer(),
    writer.write(bytes),
    writer.close(),
  ]);
  return new Uint8Array(inflated);
}

function readIntegers(bytes: Uint8Array): Int32Array {
  const integers = new Int32Array(bytes.length);
  let count = 0;
  for (let at = 0, word = 0, shift = 0; at < bytes.length; at++) {
    word |= (bytes[at] & 127) << shift;
    shift += 7;
    if (bytes[at] > 127) continue;
    integers[count++] = (word >>> 1) ^ -(word & 1);
    word = shift = 0;
  }
  return integers.subarray(0, count);
}
