/** Leaves room for a suffix within the usual limit of 255 bytes, at four bytes a character. */
const MAX_CHARACTERS = 56;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** The user's text as one portable file or folder name: never empty, hidden, a path, or a way up the tree. */
export function safeFileName(userText: string): string {
  // Compiling the classes of all Unicode's letters takes milliseconds, and few names need them.
  const letters = /^[\w.=+-]*$/.test(userText)
    ? userText
    : userText.normalize("NFC").replace(/[^\p{L}\p{M}\p{N}._=+-]+/gu, "-");
  const allowed = letters.replace(/\.{2,}/g, ".");
  const shortened = Array.from(allowed.replace(/^[.-]+/, "")).slice(0, MAX_CHARACTERS).join("");
  const name = shortened.replace(/[.-]+$/, "");
  if (name === "") return "unnamed";
  return WINDOWS_DEVICE.test(name) ? `_${name}` : name;
}
