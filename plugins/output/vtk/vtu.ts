import { checkOptions, rules, type Snapshot, xmlText } from "../../../toolkit.ts";
import { componentsAttribute, storedArrays } from "./arrays.ts";
import { cellOffsets, lagrangeCells, linearCells } from "./cells.ts";

/** Each appended array follows its length in bytes, as a UInt64. */
const LENGTH_BYTES = 8;

type Block = Float64Array | Int32Array | Uint8Array;

/** How a `.vtu` file holds the mesh. */
export interface VtuOptions {
  /** Linear sub-cells (the default), which every reader draws, or whole Lagrange elements. */
  readonly cells?: "linear" | "lagrange";
}

/** A VTK unstructured grid file, with the values in full precision as raw appended data. */
export function vtuBytes(snapshot: Snapshot, options: VtuOptions = {}): Uint8Array {
  checkOptions("vtuBytes", options, { cells: rules.oneOf("linear", "lagrange") });
  const cells = options.cells === "lagrange" ? lagrangeCells(snapshot.mesh) : linearCells(snapshot.mesh);
  const offsets = cellOffsets(cells), [points, ...fields] = storedArrays(snapshot);
  const blocks: Block[] = [];
  let size = 0;

  function append(name: string, values: Block, components = 1): string {
    const type = values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8";
    const tag = `<DataArray type="${type}" Name="${xmlText(name)}"${componentsAttribute(components)} ` +
      `NumberOfTuples="${values.length / components}" format="appended" offset="${size}"/>`;
    blocks.push(values);
    size += LENGTH_BYTES + values.byteLength;
    return tag;
  }

  const head = `<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
  <UnstructuredGrid>
    <FieldData>
      ${append("TimeValue", Float64Array.of(snapshot.time))}
    </FieldData>
    <Piece NumberOfPoints="${points.values.length / 3}" NumberOfCells="${offsets.length}">
      <PointData>
        ${fields.map(({ name, values, components }) => append(name, values, components)).join("\n        ")}
      </PointData>
      <Points>
        ${append(points.name, points.values, 3)}
      </Points>
      <Cells>
        ${append("connectivity", cells.connectivity)}
        ${append("offsets", offsets)}
        ${append("types", new Uint8Array(offsets.length).fill(cells.type))}
      </Cells>
    </Piece>
  </UnstructuredGrid>
  <AppendedData encoding="raw">
    _`;
  return joinFile(head, blocks, size, "\n  </AppendedData>\n</VTKFile>\n");
}

function joinFile(headText: string, blocks: readonly Block[], blockBytes: number, tailText: string): Uint8Array {
  const [head, tail] = [headText, tailText].map((text) => new TextEncoder().encode(text));
  const file = new Uint8Array(head.length + blockBytes + tail.length), view = new DataView(file.buffer);
  file.set(head);
  let position = head.length;
  for (const { buffer, byteOffset, byteLength } of blocks) {
    view.setBigUint64(position, BigInt(byteLength), true);
    file.set(new Uint8Array(buffer, byteOffset, byteLength), position + LENGTH_BYTES);
    position += LENGTH_BYTES + byteLength;
  }
  file.set(tail, position);
  return file;
}
