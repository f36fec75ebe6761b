import { describePlace, InputError } from "../support/errors.ts";
import type { Mesh } from "./mesh.ts";
import { simplexGeometry } from "./simplex.ts";

type Cells = Pick<Mesh, "dimension" | "vertices" | "cells">;

// A cell this much flatter than it is long has a volume made of round-off.
const FLATTEST = 1e-10;

function placeOfCell({ dimension, vertices, cells }: Cells, cell: number): string {
  const corners = Array.from(cells.subarray(cell * (dimension + 1), (cell + 1) * (dimension + 1)));
  const mean = (axis: number): number => corners.reduce((sum, v) => sum + vertices[v * dimension + axis], 0);
  return describePlace(Array.from({ length: dimension }, (_, axis) => mean(axis) / corners.length));
}

function signedVolumes(mesh: Cells): Float64Array {
  const { dimension, vertices, cells } = mesh, corners = dimension + 1;
  const volumes = new Float64Array(cells.length / corners), gradients = new Float64Array(9);
  for (let cell = 0; cell < volumes.length; cell++) {
    volumes[cell] = simplexGeometry(dimension, vertices, cells, cell * corners, gradients, 0);
    let length = 0, steepest = 0;
    for (let k = 0; k < dimension; k++) {
      for (let axis = 0; axis < dimension; axis++) {
        const from = vertices[cells[cell * corners] * dimension + axis];
        length = Math.max(length, Math.abs(vertices[cells[cell * corners + k + 1] * dimension + axis] - from));
        steepest = Math.max(steepest, Math.abs(gradients[k * dimension + axis]));
      }
    }
    if (!(length * steepest < 1 / FLATTEST)) {
      throw new InputError(
        `Cell ${cell + 1} of the mesh, at ${placeOfCell(mesh, cell)}, is degenerate: it has no ` +
          `${["length", "area", "volume"][dimension - 1]}. Remove it or mesh the domain again.`,
      );
    }
  }
  return volumes;
}

function sumOfSizes(values: Float64Array): number {
  let sum = 0, lost = 0;
  for (let i = 0; i < values.length; i++) {
    const term = Math.abs(values[i]) - lost, next = sum + term;
    lost = next - sum - term;
    sum = next;
  }
  return sum;
}

/** Facets, grouped by their lowest vertex: the other two (or 0), and twice the face plus the side that its cell is on. */
interface Facets {
  readonly start: Int32Array;
  readonly rows: Int32Array;
}

function listFacets({ dimension: d, vertices, cells }: Cells, volumes: Float64Array): Facets {
  const corners = d + 1, start = new Int32Array(vertices.length / d + 2), rows = new Int32Array(3 * cells.length);
  const sorted = new Int32Array(corners), places = new Int32Array(corners);
  /** Puts a cell's vertices in order, and returns the parity of that. */
  function sortCell(cell: number): number {
    let swaps = volumes[cell] < 0 ? 1 : 0;
    for (let k = 0; k < corners; k++) {
      const vertex = cells[cell * corners + k];
      let to = k;
      for (; to > 0 && sorted[to - 1] > vertex; to--, swaps++) sorted[to] = sorted[to - 1], places[to] = places[to - 1];
      sorted[to] = vertex, places[to] = k;
    }
    return swaps & 1;
  }
  for (let cell = 0; cell < volumes.length; cell++) {
    sortCell(cell);
    start[sorted[0] + 2] += d;
    start[sorted[1] + 2]++;
  }
  for (let k = 2; k < start.length; k++) start[k] += start[k - 1];
  for (let cell = 0; cell < volumes.length; cell++) {
    const parity = sortCell(cell);
    for (let omitted = 0; omitted < corners; omitted++) {
      const at = 3 * start[sorted[omitted > 0 ? 0 : 1] + 1]++;
      rows[at] = d > 1 ? sorted[omitted > 1 ? 1 : 2] : 0;
      rows[at + 1] = d > 2 ? sorted[omitted > 2 ? 2 : 3] : 0;
      // Two cells on opposite sides of a facet never share this bit.
      rows[at + 2] = (cell * corners + places[omitted]) << 1 | (parity + omitted) & 1;
    }
  }
  return { start, rows };
}

/** Marks each face that another cell shares. */
function markShared(mesh: Cells, { start, rows }: Facets): Uint8Array {
  const isShared = new Uint8Array(mesh.cells.length), count = start.length - 2;
  // Within a group, the facets with one middle vertex form a chain.
  const latest = new Int32Array(count).fill(-1), earlier = new Int32Array(mesh.cells.length);
  for (let vertex = 0; vertex < count; vertex++) {
    for (let facet = start[vertex]; facet < start[vertex + 1]; facet++) {
      const face = rows[3 * facet + 2] >>> 1;
      for (let other = earlier[facet] = latest[rows[3 * facet]]; other >= start[vertex]; other = earlier[other]) {
        if (rows[3 * other + 1] !== rows[3 * facet + 1]) continue;
        if (((rows[3 * other + 2] ^ rows[3 * facet + 2]) & 1) === 0) {
          throw new InputError(
            `Cells of the mesh overlap at ${
              placeOfCell(mesh, Math.floor(face / (mesh.dimension + 1)))
            }: two lie on the ` +
              "same side of a shared face. Remove repeated or folded cells, or mesh the domain again.",
          );
        }
        isShared[face] = isShared[rows[3 * other + 2] >>> 1] = 1;
      }
      latest[rows[3 * facet]] = facet;
    }
  }
  return isShared;
}

/** Checks some cells. Returns their volume, and in ascending order the faces that have one of them on one side only. */
export function findOuterFaces(mesh: Cells): { outerFaces: Int32Array; volume: number } {
  const volumes = signedVolumes(mesh), isShared = markShared(mesh, listFacets(mesh, volumes)), outer: number[] = [];
  for (let face = isShared.indexOf(0); face >= 0; face = isShared.indexOf(0, face + 1)) outer.push(face);
  return { outerFaces: Int32Array.from(outer), volume: sumOfSizes(volumes) };
}
