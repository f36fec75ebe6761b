/** Text, and how its bytes were read. */
export interface DecodedText {
  /** The text, without a byte-order mark. */
  readonly text: string;
  /** "windows-1252" is a guess, made when the bytes are not Unicode: only letters beyond ASCII can be wrong. */
  readonly encoding: "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";
}

const SNIFFED_BYTES = 4096;
/** Short enough to end before any binary data. */
const SNIFFED_HEADER_BYTES = 16;

/** The byte order if the bytes start as UTF-16: with its mark, or with ASCII's zeros on one side of each pair. */
function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const zeros = [0, 0];
  bytes.subarray(0, SNIFFED_BYTES).forEach((byte, index) => zeros[index % 2] += byte === 0 ? 1 : 0);
  if (zeros[0] + zeros[1] < Math.min(bytes.length, SNIFFED_BYTES) / 8) return undefined;
  if (zeros[1] > 4 * zeros[0]) return "utf-16le";
  return zeros[0] > 4 * zeros[1] ? "utf-16be" : undefined;
}

/** Decodes text as editors and spreadsheets save it: UTF-8 or UTF-16, with or without a mark, or a legacy code page. */
export function decodeText(bytes: Uint8Array): DecodedText {
  const order = utf16Order(bytes);
  if (order) return { text: new TextDecoder(order).decode(bytes), encoding: order };
  try {
    return { text: new TextDecoder("utf-8", { fatal: true }).decode(bytes), encoding: "utf-8" };
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    return { text: new TextDecoder("windows-1252").decode(withoutUtf8Mark(bytes)), encoding: "windows-1252" };
  }
}

function withoutUtf8Mark(bytes: Uint8Array): Uint8Array {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
}

/** For formats that start in ASCII and may go on in binary: drops a mark, and turns UTF-16 into UTF-8. */
export function toAsciiCompatible(bytes: Uint8Array): Uint8Array {
  const order = utf16Order(bytes.subarray(0, SNIFFED_HEADER_BYTES));
  return order ? new TextEncoder().encode(new TextDecoder(order).decode(bytes)) : withoutUtf8Mark(bytes);
}

/** A piece of a file as it appears in messages: quoted, short, and free of control characters. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}...` : text).replace(/\p{Cc}/gu, "?");
}
