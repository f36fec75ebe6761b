import { compiled } from "../../kernels/compiled.ts";

/** Pseudo-random whole numbers from 1 to 2^32 for the global ids. The hash is one-to-one, so there are never ties. */
export const prioritiesOf = compiled(function prioritiesOf(globalIds: Int32Array, total: number): Float64Array {
  const priorities = new Float64Array(total);
  for (let i = 0; i < globalIds.length; i++) {
    let bits = Math.imul(globalIds[i] ^ 0x2545f491, 0x9e3779b1);
    bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    priorities[i] = 1 + ((bits ^ (bits >>> 16)) >>> 0);
  }
  return priorities;
});
