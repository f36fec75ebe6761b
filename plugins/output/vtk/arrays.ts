import type { Snapshot, SnapshotField } from "../../../toolkit.ts";

/** The number of components that a field has in a file: ParaView takes only triples for vectors. */
export function storedComponents({ components }: SnapshotField): number {
  return components === 2 ? 3 : components;
}

/** The points, then each field, as VTK stores them. Arrays that need no padding are not copied. */
export function storedArrays({ mesh, fields }: Snapshot): SnapshotField[] {
  return [
    padded({ name: "Points", components: mesh.dimension, values: mesh.points }, 3),
    ...fields.map((field) => padded(field, storedComponents(field))),
  ];
}

function padded(field: SnapshotField, width: number): SnapshotField {
  const { name, components, values } = field;
  if (components === width) return field;
  const count = values.length / components, result = new Float64Array(count * width);
  for (let point = 0; point < count; point++) {
    for (let k = 0; k < components; k++) result[point * width + k] = values[point * components + k];
  }
  return { name, components: width, values: result };
}

/** A scalar has none, because meshio would give it the shape (N, 1), and its product with a column the shape (N, N). */
export function componentsAttribute(components: number): string {
  return components === 1 ? "" : ` NumberOfComponents="${components}"`;
}
