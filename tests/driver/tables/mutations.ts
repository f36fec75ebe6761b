import * as fc from "fast-check";

const INSERTIONS = ["\n", "\r", " ", "-", "0", "9", ".", ",", ";", '"', "#", "$", "\0", "1e999", "4294967295", "nan"];

/** Copies of the samples with a few bytes overwritten, inserted, removed or repeated. */
export function mutationsOf(samples: readonly Uint8Array[]): fc.Arbitrary<Uint8Array> {
  const added = fc.oneof(
    fc.constantFrom(...INSERTIONS).map((text) => [...new TextEncoder().encode(text)]),
    fc.array(fc.nat(255), { maxLength: 4 }),
  );
  const place = fc.noBias(fc.nat(1_000_000));
  const edit = fc.record({
    place,
    kind: fc.constantFrom("overwrite", "insert", "remove", "repeat"),
    added,
    span: fc.nat(40),
  });
  return fc.tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 3 })).map(
    ([sample, edits]) => {
      const bytes = [...sample];
      for (const { place, kind, added, span } of edits) {
        const at = place % (bytes.length + 1);
        if (kind === "remove") bytes.splice(at, span);
        else if (kind === "repeat") bytes.splice(at, 0, ...bytes.slice(at, at + span));
        else bytes.splice(at, kind === "overwrite" ? added.length : 0, ...added);
      }
      return Uint8Array.from(bytes);
    },
  );
}

/** Text as UTF-16. */
export function utf16(text: string, littleEndian: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(2 * text.length));
  for (let index = 0; index < text.length; index++) view.setUint16(2 * index, text.charCodeAt(index), littleEndian);
  return new Uint8Array(view.buffer);
}

/** Text as Latin-1. */
export function latin1(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}
