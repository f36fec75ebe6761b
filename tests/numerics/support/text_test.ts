import assert from "node:assert/strict";
import { decodeText } from "../../../numerics/support/text.ts";
import { latin1, utf16 } from "../../driver/tables/mutations.ts";

Deno.test("every encoding gives back the same text", () => {
  const text = "entrée,x\n1,2\n";
  for (const marked of [text, `\ufeff${text}`]) {
    assert.deepEqual(decodeText(new TextEncoder().encode(marked)), { text, encoding: "utf-8" });
    assert.deepEqual(decodeText(utf16(marked, true)), { text, encoding: "utf-16le" });
    assert.deepEqual(decodeText(utf16(marked, false)), { text, encoding: "utf-16be" });
  }
  assert.deepEqual(decodeText(latin1(text)), { text, encoding: "windows-1252" });
});

Deno.test("a stray zero byte does not make text UTF-16", () => {
  assert.equal(decodeText(latin1("name,x\na\0b,1\n")).encoding, "utf-8");
});
