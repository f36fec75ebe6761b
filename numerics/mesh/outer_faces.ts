import { compiled } from "../kernels/compiled.ts";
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

/** The sum of the cells' volumes, whether each is inside out, and the first that has no volume, or -1. */
const measureCells = compiled(function measureCells({ dimension, vertices, cells }: Cells) {
  const corners = dimension + 1, vertexCount = vertices.length / dimension | 0;
  const isInverted = new Uint8Array(cells.length / corners | 0), gradients = new Float64Array(9);
  let volume = 0, lost = 0, degenerate = -1;
  for (let at = cells.length - 1; at >= 0; at--) {
    if (!(cells[at] >= 0 && cells[at] < vertexCount)) degenerate = at / corners | 0;
  }
  for (let cell = 0; cell < isInverted.length && degenerate < 0; cell++) {
    const signed = simplexGeometry(dimension, vertices, cells, cell * corners, gradients, 0);
    let length = 0, steepness = 0;
    for (let k = 0; k < dimension; k++) {
      for (let axis = 0; axis < dimension; axis++) {
        const from = vertices[cells[cell * corners] * dimension + axis];
        length = Math.max(length, Math.abs(vertices[cells[cell * corners + k + 1] * dimension + axis] - from));
        steepness = Math.max(steepness, Math.abs(gradients[k * dimension + axis]));
      }
    }
    if (!(length * steepness < 1 / FLATTEST)) degenerate = cell;
    isInverted[cell] = Number(signed < 0);
    const term = Math.abs(signed) - lost, sum = volume + term;
    lost = sum - volume - term;
    volume = sum;
  }
  return { volume, isInverted, degenerate };
}, () => [simplexGeometry, FLATTEST]);

/** Puts a cell's vertices in order, with their places in the cell, and returns the number of swaps. */
function sortCell(cells: Int32Array, cell: number, sorted: Int32Array, places: Int32Array): number {
  let swaps = 0;
  for (let k = 0; k < sorted.length; k++) {
    const vertex = cells[cell * sorted.length + k];
    let to = k;
    for (; to > 0 && sorted[to - 1] > vertex; to--, swaps++) sorted[to] = sorted[to - 1], places[to] = places[to - 1];
    sorted[to] = vertex, places[to] = k;
  }
  return swaps;
}

/** The faces that no other cell shares, and one that two cells have on the same side, or -1. */
const matchFaces = compiled(
  function matchFaces(d: number, vertexCount: number, cells: Int32Array, isInverted: Uint8Array) {
    const corners = d + 1, sorted = new Int32Array(corners), places = new Int32Array(corners);
    // Facets, grouped by their lowest vertex: the other two (or 0), and twice the face plus the side that its cell is on.
    const start = new Int32Array(vertexCount + 2), rows = new Int32Array(3 * cells.length);
    for (let cell = 0; cell < isInverted.length; cell++) {
      sortCell(cells, cell, sorted, places);
      start[sorted[0] + 2] += d;
      start[sorted[1] + 2]++;
    }
    for (let k = 2; k < start.length; k++) start[k] += start[k - 1];
    for (let cell = 0; cell < isInverted.length; cell++) {
      const parity = isInverted[cell] + sortCell(cells, cell, sorted, places);
      for (let omitted = 0; omitted < corners; omitted++) {
        const at = 3 * start[sorted[omitted > 0 ? 0 : 1] + 1]++;
        rows[at] = d > 1 ? sorted[omitted > 1 ? 1 : 2] : 0;
        rows[at + 1] = d > 2 ? sorted[omitted > 2 ? 2 : 3] : 0;
        // Two cells on opposite sides of a facet never share this bit.
        rows[at + 2] = (cell * corners + places[omitted]) << 1 | (parity + omitted) & 1;
      }
    }

    // Within a group, the facets with one middle vertex form a chain, whose links take the place of that vertex.
    const isShared = new Uint8Array(cells.length), latest = new Int32Array(vertexCount).fill(-1);
    let folded = -1, outerCount = cells.length;
    for (let vertex = 0; vertex < vertexCount && folded < 0; vertex++) {
      for (let facet = start[vertex]; facet < start[vertex + 1]; facet++) {
        const middle = rows[3 * facet], face = rows[3 * facet + 2] >>> 1;
        for (let other = rows[3 * facet] = latest[middle]; other >= start[vertex]; other = rows[3 * other]) {
          if (rows[3 * other + 1] !== rows[3 * facet + 1]) continue;
          if (folded < 0 && ((rows[3 * other + 2] ^ rows[3 * facet + 2]) & 1) === 0) folded = face;
          isShared[face] = isShared[rows[3 * other + 2] >>> 1] = 1;
          outerCount -= 2;
        }
        latest[middle] = facet;
      }
    }
    const outerFaces = new Int32Array(folded < 0 ? outerCount : 0);
    for (let face = 0, count = 0; count < outerFaces.length; face++) if (!isShared[face]) outerFaces[count++] = face;
    return { outerFaces, folded };
  },
  () => [sortCell],
);

/** Checks some cells. Returns their volume, and in ascending order the faces that have one of them on one side only. */
export function findOuterFaces(mesh: Cells): { outerFaces: Int32Array; volume: number } {
  const { dimension, vertices, cells } = mesh, { volume, isInverted, degenerate } = measureCells(mesh);
  if (degenerate >= 0) {
    throw new InputError(
      `Cell ${degenerate + 1} of the mesh, at ${placeOfCell(mesh, degenerate)}, is degenerate: it has no ` +
        `${["length", "area", "volume"][dimension - 1]}. Remove it or mesh the domain again.`,
    );
  }
  const { outerFaces, folded } = matchFaces(dimension, vertices.length / dimension, cells, isInverted);
  if (folded >= 0) {
    throw new InputError(
      `Cells of the mesh overlap at ${placeOfCell(mesh, Math.floor(folded / (dimension + 1)))}: two lie on the ` +
        "same side of a shared face. Remove repeated or folded cells, or mesh the domain again.",
    );
  }
  return { outerFaces, volume };
}
