import { Buffer } from "node:buffer";
import { constants, deflateSync } from "node:zlib";
import { finiteExtent } from "../../derived/geometry.ts";
import type { PackedValues } from "../report_data.ts";
import type { Prediction } from "./prediction.ts";

/** Compresses text. */
export function packText(text: string): string {
  return deflateSync(Buffer.from(text)).toString("base64");
}

/** Compresses cells without loss. */
export function packCells(cells: Int32Array, corners: number): string {
  const steps = cells.map((point, entry) => entry < corners ? point : point - cells[entry - corners]);
  return deflateSync(variableLengthBytes(steps)).toString("base64");
}

/** Compresses one value a point to `bits` bits (at most 28) of their range. What is not finite becomes NaN. */
export function packValues(values: Float64Array, prediction: Prediction, bits: number): PackedValues {
  const extent = finiteExtent(values), [min, max] = extent[0] <= extent[1] ? extent : [0, 0];
  // Halves, because the span of a run that blew up can overflow.
  const halfSpan = max / 2 - min / 2 || 1, top = 2 ** bits - 1;
  const levels = new Int32Array(values.length + 1);
  for (let point = 0; point < values.length; point++) {
    const value = values[point];
    if (Number.isFinite(value)) levels[point] = 1.5 + (value / 2 - min / 2) / halfSpan * top;
  }
  const errors = new Int32Array(values.length);
  for (let index = 0, at = 0; index < errors.length; index++, at += 4) {
    errors[index] = levels[prediction[at]] -
      (levels[prediction[at + 1]] + levels[prediction[at + 2]] - levels[prediction[at + 3]]);
  }
  // Prediction errors are noise: searching them for repeats is five times slower and makes them larger.
  const data = deflateSync(variableLengthBytes(errors), { strategy: constants.Z_RLE }).toString("base64");
  return { min, max, bits, data };
}

/** Seven bits a byte, with the sign in the lowest bit, so that small integers take one byte. */
function variableLengthBytes(integers: Int32Array): Uint8Array {
  const bytes = new Uint8Array(5 * integers.length);
  let length = 0;
  for (let index = 0; index < integers.length; index++) {
    let rest = ((integers[index] << 1) ^ (integers[index] >> 31)) >>> 0;
    for (; rest > 127; rest >>>= 7) bytes[length++] = rest | 128;
    bytes[length++] = rest;
  }
  return bytes.subarray(0, length);
}
