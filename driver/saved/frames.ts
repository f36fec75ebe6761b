// The solutions that a run has left in its folder.
import { subdivision } from "../../numerics/fem/element.ts";
import type { Snapshot, SnapshotField, SnapshotMesh } from "../../numerics/fem/snapshot.ts";
import type { Dimension } from "../../numerics/mesh/mesh.ts";
import { InputError, messageOf } from "../../numerics/support/errors.ts";
import { join } from "../../numerics/support/paths.ts";
import { isSame } from "../../numerics/support/times.ts";
import { LAGRANGE_TYPES, LINEAR_TYPES, vtkLattice } from "../../plugins/output/vtk/cells.ts";
import { earlierConfiguration } from "../earlier_results.ts";
import { type Grid, readPieces, readSeries } from "./vtk_file.ts";

const DIMENSIONS = [1, 2, 3] as const, DEGREES = [1, 2, 3];

/** One saved time. */
export interface Frame {
  readonly time: number;
  load(): Promise<Snapshot>;
}

/** Joins pieces at the points that they share, and leaves out those that no cell has. */
function joined(
  pieces: readonly Grid[],
  dimension: Dimension,
): { points: Float64Array; corners: Int32Array; fields: SnapshotField[] } {
  const numbers = new Map<string, number>(), sources: [piece: Grid, point: number][] = [], corners: number[] = [];
  for (const piece of pieces) {
    const own = new Int32Array(piece.points.length / 3).fill(-1);
    for (const point of piece.connectivity) {
      if (own[point] < 0) {
        const key = pieces.length > 1 ? piece.points.subarray(3 * point, 3 * point + 3).join() : undefined;
        own[point] = numbers.get(key!) ?? sources.push([piece, point]) - 1;
        if (key) numbers.set(key, own[point]);
      }
      corners.push(own[point]);
    }
  }
  const gather = (of: (piece: Grid) => Float64Array, stride: number, width: number): Float64Array =>
    new Float64Array(sources.length * width).map((_, at) => {
      const [piece, point] = sources[Math.floor(at / width)];
      return of(piece)[point * stride + at % width];
    });
  const fields = pieces[0].fields.map(({ name, components }, k) => ({
    name,
    components,
    values: gather(({ fields }) => fields[k].values, components, components),
  }));
  return { points: gather(({ points }) => points, 3, dimension), corners: Int32Array.from(corners), fields };
}

function ofLagrangeCells(dimension: Dimension, size: number, elements: Int32Array): Omit<SnapshotMesh, "points"> {
  const degree = DEGREES.find((degree) => vtkLattice(dimension + 1, degree).length === size)!;
  const lattice = vtkLattice(dimension + 1, degree),
    own = subdivision(dimension, degree),
    keys = lattice.map((weights) => weights.join());
  const pattern = own.subCells.flat().map((node) => keys.indexOf(own.lattice[node].join()));
  const cells = new Int32Array(elements.length / size * pattern.length).map((_, at) =>
    elements[Math.floor(at / pattern.length) * size + pattern[at % pattern.length]]
  );
  return { dimension, degree, lattice, elements, cells };
}

/** An element's sub-cells follow one another. Its points come in no order, which no picture needs. */
function ofLinearCells(dimension: Dimension, degree: number, cells: Int32Array): Omit<SnapshotMesh, "points"> {
  const { lattice, subCells } = subdivision(dimension, degree),
    length = subCells.flat().length,
    elements: number[] = [];
  for (let first = 0; first < cells.length; first += length) {
    const own = new Set(cells.subarray(first, first + length));
    if (degree > 1 && own.size !== lattice.length) return ofLinearCells(dimension, 1, cells);
    elements.push(...own);
  }
  return { dimension, degree, lattice, elements: Int32Array.from(elements), cells };
}

async function snapshotAt(path: string, time: number, degree: number): Promise<Snapshot> {
  const pieces = await readPieces(path), [{ cellType, cellCount, connectivity }] = pieces;
  const dimension = DIMENSIONS.find((d) => [LINEAR_TYPES[d], LAGRANGE_TYPES[d]].includes(cellType))!;
  const { points, corners, fields } = joined(pieces, dimension);
  const mesh = cellType === LINEAR_TYPES[dimension]
    ? ofLinearCells(dimension, degree, corners)
    : ofLagrangeCells(dimension, connectivity.length / cellCount, corners);
  return { time, mesh: { ...mesh, points }, fields };
}

/** The names of the files in the folder of a run. */
export function filesIn(folder: string): string[] {
  try {
    return [...Deno.readDirSync(folder)].map(({ name }) => name).sort();
  } catch (error) {
    const why = error instanceof Deno.errors.NotFound ? "there is no such folder" : messageOf(error);
    throw new InputError(`Cannot open ${folder}: ${why}. Give the folder of a run.`);
  }
}

/** The frames of all its VTK series, in order of time. */
export async function framesIn(folder: string): Promise<Frame[]> {
  const series = await Promise.all(
    filesIn(folder).filter((name) => name.endsWith(".pvd")).map((name) => readSeries(join(folder, name))),
  );
  const all = series.flat().sort((a, b) => a.time - b.time);
  // Linear cells do not show it.
  const degree = earlierConfiguration(folder)?.degree ?? 1;
  if (all.length === 0) {
    throw new InputError(
      `${folder} has no VTK series to draw from. Run with the writer vtu, as in --output vtu:every=0.1.`,
    );
  }
  return all.filter(({ time }, k) => k === 0 || !isSame(time, all[k - 1].time))
    .map(({ time, path }) => ({ time, load: () => snapshotAt(path, time, degree) }));
}
