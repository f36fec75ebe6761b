import { compiled } from "../kernels/compiled.ts";
import { InputError, unknownName } from "../support/errors.ts";
import type { FaceGroup } from "../mesh/topology.ts";
import type { NodalFace } from "./curved_faces.ts";
import { slopeIntegrals } from "./element.ts";
import type { Operators } from "./operators.ts";
import type { Space } from "./space.ts";

/** Boundaries by name or Gmsh number, or "all". */
export type BoundaryChoice = string | number | readonly (string | number)[];

/** One face of a cell on the boundary. */
export interface BoundaryFace {
  /** The cell. */
  readonly cell: number;
  /** The cell's vertex that is not on the face. */
  readonly opposite: number;
  /** The nodes on the face, ghosts too, in the order of the element. */
  readonly nodes: readonly number[];
  /** The outward unit normal. On a curved face, its mean. */
  readonly normal: readonly number[];
  /** Its length or area; 1 in one dimension. In r-z, that of its band round the axis. */
  readonly area: number;
  /** On a curved cell and in r-z: the face as each of those nodes sees it. */
  readonly atNodes?: readonly NodalFace[];
}

/** The boundaries that a choice names. */
export function chosenGroups({ boundaries }: Space, choice: BoundaryChoice): FaceGroup[] {
  return [choice].flat().flatMap((wanted) => {
    if (wanted === "all") return boundaries;
    const named = boundaries.filter(({ name }) => name.normalize() === String(wanted).normalize());
    const numbered = boundaries.filter(({ tag }) => String(tag) === String(wanted));
    const [first, second] = typeof wanted === "number" ? [numbered, named] : [named, numbered];
    if (first.length + second.length > 0) return first.length > 0 ? first : second;
    if (boundaries.length > 0) throw unknownName("boundary", String(wanted), boundaries.map(({ name }) => name));
    throw new InputError(`Unknown boundary "${wanted}": the mesh is periodic and has none. Remove the condition.`);
  });
}

/** The faces of the chosen boundaries on this rank's cells, each once. An owned node has all of its faces here. */
export function boundaryFaces(operators: Operators, choice: BoundaryChoice): BoundaryFace[] {
  const { space, cellGradients, cellVolumes, uneven } = operators, { dimension: d, element, cellNodes } = space;
  const axes = Array.from({ length: d }, (_, axis) => axis);
  return [...new Set(chosenGroups(space, choice).flatMap(({ faces }) => [...faces]))].map((face) => {
    const cell = Math.floor(face / (d + 1)), opposite = face % (d + 1);
    const nodes = element.lattice.flatMap((index, a) => index[opposite] ? [] : [cellNodes[cell * element.size + a]]);
    if (uneven && uneven.places[cell] >= 0) return { cell, opposite, nodes, ...uneven.faces.measure(cell, opposite) };
    const gradient = (k: number, axis: number): number => cellGradients[(cell * d + k) * d + axis];
    const outward = axes.map((axis) =>
      opposite > 0 ? -gradient(opposite - 1, axis) : axes.reduce((sum, k) => sum + gradient(k, axis), 0)
    );
    const size = Math.hypot(...outward);
    return { cell, opposite, nodes, normal: outward.map((part) => part / size), area: d * cellVolumes[cell] * size };
  });
}

const markedPlaces = compiled(function markedPlaces(marks: Float64Array): Int32Array {
  const places = new Int32Array(marks.length);
  let count = 0;
  for (let i = 0; i < marks.length; i++) if (marks[i] > 0) places[count++] = i;
  return places.subarray(0, count);
});

/** The nodes on any boundary, and by default those on the axis, ghosts too, in order. Every rank must call it. */
export function boundaryNodes(operators: Operators, { withAxis = true } = {}): Int32Array {
  const { dimension: d, element: { size, lattice }, cellNodes, boundaries, axisNodes } = operators.space;
  using marks = operators.nodes.borrow(1);
  marks.clear();
  for (const node of withAxis ? axisNodes : []) marks.data[node] = 1;
  for (const { faces } of boundaries) {
    for (const face of faces) {
      const first = Math.floor(face / (d + 1)) * size, opposite = face % (d + 1);
      for (let a = 0; a < size; a++) if (lattice[a][opposite] === 0) marks.data[cellNodes[first + a]] = 1;
    }
  }
  marks.exchange();
  return markedPlaces(marks.data);
}

/** For each of some nodes, the integral of its basis function's gradient. `slopes` are those of `slopeIntegrals`. */
const integrateGradients = compiled(function integrateGradients(
  { dimension: d, cellNodes, total }: Space,
  { cellVolumes, cellGradients: g }: Pick<Operators, "cellVolumes" | "cellGradients">,
  slopes: Float64Array,
  nodes: Int32Array,
): Float64Array {
  const size = slopes.length / d | 0, rows = new Int32Array(total).fill(-1), sums = new Float64Array(nodes.length * d);
  for (let row = 0; row < nodes.length; row++) if (nodes[row] >= 0 && nodes[row] < total) rows[nodes[row]] = row;
  for (let k = 0; k < cellNodes.length; k++) {
    const row = rows[cellNodes[k]];
    if (row < 0) continue;
    for (let m = 0, cell = k / size | 0; m < d; m++) {
      for (let axis = 0; axis < d; axis++) {
        sums[row * d + axis] += cellVolumes[cell] * slopes[m * size + k % size] * g[(cell * d + m) * d + axis];
      }
    }
  }
  return sums;
});

/** For each of some owned nodes, the integral over the boundary of its basis function times the outward normal. */
export function nodalNormals(operators: Operators, nodes: Int32Array): Float64Array {
  if (nodes.length === 0) return new Float64Array(0);
  // By Gauss's theorem it is the integral of the function's gradient.
  const { space, space: { dimension: d, cellNodes, element }, uneven, cellGradients } = operators;
  const cellVolumes = uneven
    ? operators.cellVolumes.map((volume, cell) => uneven.places[cell] < 0 ? volume : 0)
    : operators.cellVolumes;
  const sums = integrateGradients(
    space,
    { cellVolumes, cellGradients },
    Float64Array.from(slopeIntegrals(element).flat()),
    nodes,
  );
  const rows = new Map(Array.from(uneven ? nodes : [], (node, row) => [node, row]));
  uneven?.cells.forEach((cell, k) => {
    for (let b = 0; b < element.size; b++) {
      const row = rows.get(cellNodes[cell * element.size + b]);
      for (let axis = 0; row !== undefined && axis < d; axis++) {
        sums[row * d + axis] += operators.cellVolumes[cell] * uneven.columnSum(k, axis, b);
      }
    }
  });
  return sums;
}
