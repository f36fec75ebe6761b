import { InputError, quote, type Snapshot, xmlText } from "../../../toolkit.ts";
import { componentsAttribute, storedComponents } from "./arrays.ts";

/** One file of a time series. */
export interface SeriesEntry {
  /** The simulation time. */
  readonly time: number;
  /** The path, from the folder of the `.pvd` file. */
  readonly file: string;
}

/** A ParaView time series. */
export function pvdText(entries: readonly SeriesEntry[]): string {
  return `<?xml version="1.0"?>
<VTKFile type="Collection" version="1.0" byte_order="LittleEndian">
  <Collection>
    ${entries.map(({ time, file }) => `<DataSet timestep="${time}" part="0" file="${pathText(file)}"/>`).join("\n    ")}
  </Collection>
</VTKFile>
`;
}

/** The index of a grid written as `.vtu` pieces. Any piece's snapshot serves: it gives the time and the field names. */
export function pvtuText(snapshot: Snapshot, pieceFiles: readonly string[]): string {
  const arrays = snapshot.fields.map((field) =>
    `<PDataArray type="Float64" Name="${xmlText(field.name)}"${componentsAttribute(storedComponents(field))}/>`
  );
  return `<?xml version="1.0"?>
<VTKFile type="PUnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
  <PUnstructuredGrid GhostLevel="0">
    <FieldData>
      <DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">${snapshot.time}</DataArray>
    </FieldData>
    <PPointData>
      ${arrays.join("\n      ")}
    </PPointData>
    <PPoints>
      <PDataArray type="Float64" Name="Points" NumberOfComponents="3"/>
    </PPoints>
    ${pieceFiles.map((file) => `<Piece Source="${pathText(file)}"/>`).join("\n    ")}
  </PUnstructuredGrid>
</VTKFile>
`;
}

/** A path with replaced characters would name another file, so it is refused. */
function pathText(path: string): string {
  if (!/[\p{Cc}\p{Cs}\ufffe\uffff]/u.test(path)) return xmlText(path);
  throw new InputError(`The file name ${quote(path)} has a control character, which a VTK index cannot hold.`);
}
