import { simplexGeometry, type SnapshotMesh } from "../../../toolkit.ts";

/** Cells of one kind, in VTK's node order and positively oriented. */
export interface VtkCells {
  /** VTK's number for the kind. */
  readonly type: number;
  /** The number of points of each cell. */
  readonly size: number;
  /** `size` points for each cell. */
  readonly connectivity: Int32Array;
}

export const LINEAR_TYPES = { 1: 3, 2: 5, 3: 10 };
export const LAGRANGE_TYPES = { 1: 68, 2: 69, 3: 71 };
/** VTK's order. A triangle has the first three, a curve the first. */
const EDGES = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]];
const TETRAHEDRON_FACES = [[0, 1, 3], [2, 3, 1], [0, 3, 2], [0, 2, 1]];

/** The linear sub-cells. */
export function linearCells(mesh: SnapshotMesh): VtkCells {
  const size = mesh.dimension + 1;
  const connectivity = reorder(mesh, mesh.cells, vtkLattice(size, 1), 1);
  return { type: LINEAR_TYPES[mesh.dimension], size, connectivity };
}

/** The whole elements, as Lagrange curves, triangles or tetrahedra. */
export function lagrangeCells(mesh: SnapshotMesh): VtkCells {
  const connectivity = reorder(mesh, mesh.elements, mesh.lattice, mesh.degree);
  return { type: LAGRANGE_TYPES[mesh.dimension], size: mesh.lattice.length, connectivity };
}

/** Where each cell ends in the connectivity. */
export function cellOffsets({ size, connectivity }: VtkCells): Int32Array {
  const offsets = new Int32Array(connectivity.length / size);
  for (let cell = 0; cell < offsets.length; cell++) offsets[cell] = (cell + 1) * size;
  return offsets;
}

function reorder(mesh: SnapshotMesh, cells: Int32Array, lattice: SnapshotMesh["lattice"], degree: number): Int32Array {
  const keys = lattice.map((weights) => weights.join()), wanted = vtkLattice(mesh.dimension + 1, degree);
  const direct = wanted.map((weights) => keys.indexOf(weights.join()));
  const mirrored = wanted.map(([a, b, ...rest]) => keys.indexOf([b, a, ...rest].join()));
  if (direct.includes(-1) || direct.length !== lattice.length) {
    throw new Error(`The lattice is not that of a ${mesh.dimension}D element of degree ${degree}.`);
  }
  const result = new Int32Array(cells.length), gradients = new Float64Array(9);
  for (let first = 0; first < cells.length; first += direct.length) {
    for (let k = 0; k < direct.length; k++) result[first + k] = cells[first + direct[k]];
    if (simplexGeometry(mesh.dimension, mesh.points, result, first, gradients, 0) >= 0) continue;
    for (let k = 0; k < direct.length; k++) result[first + k] = cells[first + mirrored[k]];
  }
  return result;
}

/** The barycentric lattice in VTK's order: corners, edges, faces, inside. Each inner part is a smaller such lattice. */
export function vtkLattice(corners: number, degree: number): number[][] {
  if (degree <= 0) return degree === 0 ? [Array(corners).fill(0)] : [];
  const all = [...Array(corners).keys()], lattice: number[][] = [];
  const add = (on: number[], weights: number[]): number => lattice.push(all.map((k) => weights[on.indexOf(k)] ?? 0));
  for (const corner of all) add([corner], [degree]);
  for (const edge of EDGES.slice(0, corners * (corners - 1) / 2)) {
    for (let i = 1; i < degree; i++) add(edge, [degree - i, i]);
  }
  for (const part of corners === 4 ? [...TETRAHEDRON_FACES, all] : corners === 3 ? [all] : []) {
    for (const weights of vtkLattice(part.length, degree - part.length)) add(part, weights.map((weight) => weight + 1));
  }
  return lattice;
}
