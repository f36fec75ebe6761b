import type { Buffer } from "node:buffer";
import { nodeModule } from "../../support/node_module.ts";

const CHUNK_BYTES = 1 << 22;
/** Enough for the marker and the counts that follow it. */
const OVERLAP_BYTES = 100;

function countAfterMarker(text: Buffer, version: number, isBinary: boolean): number | undefined {
  const body = text.subarray(text.indexOf("\n", 1) + 1);
  if (isBinary && version >= 4) return body.length < 16 ? undefined : Number(body.readBigUInt64LE(8));
  const count = Number(body.toString("latin1").trim().split(/\s+/)[version >= 4 ? 1 : 0]);
  return Number.isInteger(count) ? count : undefined;
}

/**
 * How many nodes or elements, boundary facets included, a Gmsh file says that it has, found without parsing it. It is
 * undefined if the file is unusual or unreadable, or cannot hold that many: what is wrong is for the parser to say.
 */
export function declaredCount(path: string, section: "$Nodes" | "$Elements"): number | undefined {
  try {
    using file = Deno.openSync(path);
    const chunk = nodeModule("node:buffer").Buffer.alloc(CHUNK_BYTES + OVERLAP_BYTES), { size } = file.statSync();
    const readAt = (position: number): Buffer => {
      file.seekSync(position, Deno.SeekMode.Start);
      return chunk.subarray(0, file.readSync(chunk) ?? 0);
    };
    const format = /\$MeshFormat\s+(2\.2|4\.1) ([01]) 8/.exec(readAt(0).toString("latin1", 0, OVERLAP_BYTES));
    for (let position = 0; format && position < size; position += CHUNK_BYTES) {
      const bytes = readAt(position), at = bytes.indexOf(`\n${section}`);
      if (at < 0 || at >= CHUNK_BYTES) continue;
      const count = countAfterMarker(bytes.subarray(at, at + OVERLAP_BYTES), Number(format[1]), format[2] === "1");
      return count !== undefined && 4 * count < size - position - at ? count : undefined;
    }
  } catch {
    return undefined;
  }
}
