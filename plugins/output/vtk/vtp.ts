import { type Snapshot, xmlText } from "../../../toolkit.ts";
import { visibleSurface } from "./surface.ts";

/** vtk.js sets up a compressor for each block, so large blocks are faster than its default of 1 kB. */
const BLOCK_BYTES = 1 << 20;

/** A VTK polygonal data file, written by vtk.js: lines in 1D, triangles in 2D, the outer surface in 3D. */
export async function vtpBytes(snapshot: Snapshot): Promise<Uint8Array> {
  // The package's root import needs a window.
  const [{ default: vtkPolyData }, { default: vtkDataArray }, { default: vtkWriter }] = await Promise.all([
    import("@kitware/vtk.js/Common/DataModel/PolyData.js"),
    import("@kitware/vtk.js/Common/Core/DataArray.js"),
    import("@kitware/vtk.js/IO/XML/XMLPolyDataWriter.js"),
  ]);
  const { arrays: [points, ...fields], connectivity } = visibleSurface(snapshot);
  const polyData = vtkPolyData.newInstance();
  // The writer ignores a view's offset in its buffer, hence the copies.
  polyData.getPoints().setData(points.values.slice(), 3);
  // Unnamed, they would be numbered through the process, and a resumed run would write other bytes.
  polyData.getPoints().setName(points.name);
  if (snapshot.mesh.dimension === 1) polyData.getLines().setData(withSizes(connectivity, 2));
  else polyData.getPolys().setData(withSizes(connectivity, 3));
  for (const { name, components, values } of fields) {
    // The writer leaves entities as they are, so without escaping here "&amp;" in a name would be read back as "&".
    polyData.getPointData().addArray(
      vtkDataArray.newInstance({ name: xmlText(name), numberOfComponents: components, values: values.slice() }),
    );
  }
  const file = vtkWriter.newInstance({ blockSize: BLOCK_BYTES }).create(polyData);
  // vtk.js would put field data inside the piece, where VTK does not look for it.
  file.first().ele("FieldData")
    .ele("DataArray", { type: "Float64", Name: "TimeValue", NumberOfTuples: 1, format: "ascii" })
    .txt(String(snapshot.time));
  return new TextEncoder().encode(file.end());
}

/** Each cell's points after their number, as vtk.js holds them. */
function withSizes(connectivity: Int32Array, size: number): Uint32Array {
  const cells = new Uint32Array(connectivity.length / size * (size + 1)).fill(size);
  for (let i = 0; i < connectivity.length; i++) cells[i + Math.floor(i / size) + 1] = connectivity[i];
  return cells;
}
