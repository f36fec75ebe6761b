import { InputError } from "../../support/errors.ts";
import { decodeText, excerpt, toAsciiCompatible } from "../../support/text.ts";
import { GmshContents, type SectionReader } from "./contents.ts";
import { Cursor } from "./cursor.ts";
import { FORMAT_2_SECTIONS } from "./format_2.ts";
import { FORMAT_4_SECTIONS } from "./format_4.ts";

const CONVERT = "gmsh FILE -save -format msh41 -o NEW.msh";
/** The number 1, written in the other byte order. */
const SWAPPED_ONE = 0x01000000;

function readPhysicalNames(cursor: Cursor, contents: GmshContents): void {
  for (let remaining = cursor.size(); remaining > 0; remaining--) {
    const dimension = cursor.size(), number = Math.abs(cursor.integer());
    if (dimension > 3) cursor.fail(`${dimension} cannot be a dimension`);
    const { text, encoding } = decodeText(cursor.restOfLine());
    const name = text.trim().replace(/^["\u201c](.*)["\u201d]$/, "$1").trim().normalize("NFC");
    if (encoding === "windows-1252") {
      contents.notices.push(`The name of group ${number} is not UTF-8. It was read as Windows-1252: ${excerpt(name)}.`);
    }
    if (name !== "") contents.names[dimension].set(number, name);
  }
}

/** Reads up to the first `$MeshFormat`, and says what else the file may be if that does not come. */
function findFormat(cursor: Cursor): void {
  if (!cursor.hasMore()) throw new InputError("the file is empty. Export the mesh from Gmsh again.");
  while (cursor.accept("$Comments")) {
    cursor.section = "$Comments";
    cursor.skipSection();
  }
  cursor.section = "$MeshFormat";
  const first = cursor.word();
  if (first === "$MeshFormat") return;
  if (first === "$NOD") throw new InputError(`Gmsh format 1 is not supported. Convert it with: ${CONVERT}`);
  if ("$MeshFormat".startsWith(first)) cursor.fail("its first word is incomplete");
  if (/^\(\d+$/.test(first)) {
    throw new InputError(
      "this mesh is in ANSYS Fluent's format, which meshio writes by default for a name that ends in .msh. " +
        'Pass file_format="gmsh" to meshio, or convert the file with: meshio convert -o gmsh FILE NEW.msh',
    );
  }
  throw new InputError(
    `this is not a Gmsh mesh: it starts with ${excerpt(first)}, not $MeshFormat. ` +
      "Give a .msh file, which Gmsh makes from a .geo file with: gmsh -2 FILE.geo",
  );
}

function readFormat(cursor: Cursor): { readers: Record<string, SectionReader>; binary: boolean } {
  const version = cursor.real(), binary = cursor.integer() !== 0, dataSize = cursor.integer();
  if (version !== 2.2 && version !== 4.1) {
    throw new InputError(`Gmsh format ${version} is not supported, only 2.2 and 4.1. Convert it with: ${CONVERT}`);
  }
  if (binary) {
    if (dataSize !== 8 && !(dataSize === 4 && version === 4.1)) cursor.fail(`${dataSize} cannot be the data size`);
    cursor.sizeBytes = version === 2.2 ? 4 : dataSize;
    cursor.startBinary();
    const one = cursor.integer();
    if (one !== 1 && one !== SWAPPED_ONE) cursor.fail("the test of the byte order is not the number 1");
    cursor.littleEndian = one === 1;
  }
  cursor.endSection();
  const readers = { $PhysicalNames: readPhysicalNames, ...version === 2.2 ? FORMAT_2_SECTIONS : FORMAT_4_SECTIONS };
  return { readers, binary };
}

/** Reads the sections that describe the mesh. The format says to pass over any others, and lets each come again. */
export function readSections(bytes: Uint8Array): GmshContents {
  const cursor = new Cursor(toAsciiCompatible(bytes));
  findFormat(cursor);
  let format = readFormat(cursor);
  const contents = new GmshContents();
  const missing = new Set(["$Nodes", "$Elements"]);
  while (cursor.hasMore()) {
    const section = cursor.word();
    if (!/^\$(?!End)\w+$/.test(section)) cursor.fail(`expected another section but found ${excerpt(section)}`);
    cursor.section = section;
    missing.delete(section);
    if (section === "$MeshFormat") format = readFormat(cursor);
    else if (section in format.readers) {
      format.readers[section](cursor, contents, format.binary);
      cursor.endSection();
    } else cursor.skipSection();
  }
  if (missing.size > 0) {
    throw new InputError(
      `the file has no ${[...missing].join(" or ")} section, so it is truncated or was saved before meshing. ` +
        "Mesh the geometry and export it again.",
    );
  }
  return contents;
}
