import { removeFile } from "./files.ts";

/** What a file is called until it is complete. */
export const PARTIAL_SUFFIX = ".partial";

/** Writes a file in one step: neither a reader, a kill nor a full disk ever finds half of it under its name. */
export function replaceFile(path: string, contents: Uint8Array | string): void {
  const partial = path + PARTIAL_SUFFIX;
  try {
    Deno.writeFileSync(partial, typeof contents === "string" ? new TextEncoder().encode(contents) : contents);
    Deno.renameSync(partial, path);
  } finally {
    removeFile(partial);
  }
}
