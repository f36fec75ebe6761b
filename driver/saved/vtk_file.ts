// Reads back the VTK files that a run writes: XML with raw appended data, and the indices that list such files.
import { InputError } from "../../numerics/support/errors.ts";
import { readInputFile } from "../../numerics/support/input_file.ts";
import { dirname, join } from "../../numerics/support/paths.ts";
import type { SnapshotField } from "../../numerics/fem/snapshot.ts";

const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"' };
const ARRAYS = { Float64: Float64Array, Int32: Int32Array, UInt8: Uint8Array };
const LENGTH_BYTES = 8;

/** One `.vtu` file. */
export interface Grid {
  /** Three coordinates for each point. */
  readonly points: Float64Array;
  readonly connectivity: Int32Array;
  /** VTK's number for the kind of all its cells, and how many there are. */
  readonly cellType: number;
  readonly cellCount: number;
  readonly fields: readonly SnapshotField[];
}

/** The attributes of each element with that name. */
function elementsIn(xml: string, name: string): Record<string, string>[] {
  const unescaped = (text: string): string => text.replace(/&(amp|lt|gt|quot);/g, (_, entity) => ENTITIES[entity]);
  return [...xml.matchAll(new RegExp(`<${name} [^>]*>`, "g"))].map(([tag]) =>
    Object.fromEntries([...tag.matchAll(/(\w+)="([^"]*)"/g)].map(([, key, value]) => [key, unescaped(value)]))
  );
}

async function indexAt(path: string, element: string): Promise<Record<string, string>[]> {
  return elementsIn(new TextDecoder().decode(await readInputFile(path, "VTK index")), element);
}

/** The times in a `.pvd` file, with the paths of their files. */
export async function readSeries(path: string): Promise<{ time: number; path: string }[]> {
  const entries = (await indexAt(path, "DataSet")).filter(({ file }) => /\.p?vtu$/.test(file));
  return entries.map(({ timestep, file }) => ({ time: Number(timestep), path: join(dirname(path), file) }));
}

async function readGrid(path: string): Promise<Grid> {
  const bytes = await readInputFile(path, "VTK file"),
    text = new TextDecoder("latin1").decode(bytes.subarray(0, 1 << 20));
  const opening = /<AppendedData encoding="raw">\s*_/.exec(text);
  const refuse = (): never => {
    throw new InputError(`${path} is cut short, or is not as a run wrote it. Choose another time, or run again.`);
  };
  if (!opening || text.slice(0, opening.index).includes("compressor=")) return refuse();
  const start = opening.index + opening[0].length, head = new TextDecoder().decode(bytes.subarray(0, start));
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  function arraysOf(
    section: string,
  ): { name: string; components: number; values: Float64Array | Int32Array | Uint8Array }[] {
    const part = head.slice(head.indexOf(`<${section}>`), head.indexOf(`</${section}>`));
    return elementsIn(part, "DataArray").map(({ type, Name: name, NumberOfComponents = 1, offset }) => {
      const first = start + Number(offset) + LENGTH_BYTES, Kind = ARRAYS[type as keyof typeof ARRAYS];
      const end = first <= bytes.length ? first + Number(view.getBigUint64(first - LENGTH_BYTES, true)) : Infinity;
      if (!Kind || end > bytes.length || (end - first) % Kind.BYTES_PER_ELEMENT > 0) refuse();
      return {
        name,
        components: Number(NumberOfComponents),
        values: new Kind(Uint8Array.from(bytes.subarray(first, end)).buffer),
      };
    });
  }
  const [points] = arraysOf("Points"), [connectivity, , types] = arraysOf("Cells");
  if (!points || !types) refuse();
  return {
    points: points.values as Float64Array,
    connectivity: connectivity.values as Int32Array,
    cellType: types.values[0],
    cellCount: types.values.length,
    fields: arraysOf("PointData") as SnapshotField[],
  };
}

/** A `.vtu` file, or the pieces of a `.pvtu` that have cells. */
export async function readPieces(path: string): Promise<Grid[]> {
  const paths = path.endsWith(".pvtu")
    ? (await indexAt(path, "Piece")).map(({ Source }) => join(dirname(path), Source))
    : [path];
  return (await Promise.all(paths.map(readGrid))).filter(({ cellCount }) => cellCount > 0);
}
