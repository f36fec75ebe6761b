const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const CONTROL_PICTURES = 0x2400;

/** Replaces what XML cannot hold. A control character becomes its visible symbol, so distinct names stay distinct. */
function printable(text: string): string {
  return Array.from(text, (character) => {
    const code = character.codePointAt(0)!;
    if (code < 0x20) return String.fromCodePoint(CONTROL_PICTURES + code);
    return (code >= 0xd800 && code <= 0xdfff) || code === 0xfffe || code === 0xffff ? "\ufffd" : character;
  }).join("");
}

/** Any string as the text of an XML element or of a double-quoted attribute. */
export function xmlText(text: string): string {
  return printable(text).replace(/[&<>"]/g, (character) => ENTITIES[character]);
}
