import { describePlace, InputError } from "../support/errors.ts";
import { CellLocator } from "./cell_locator.ts";
import type { Operators } from "./operators.ts";

/** Where the points that this rank answers for lie. */
export interface Locations {
  /** Which of the given points they are. */
  readonly indices: Int32Array;
  /** The cell of each. */
  readonly cells: Int32Array;
  /** The cell's basis functions at each. */
  readonly basis: Float64Array;
}

/** A point counts as inside while no barycentric coordinate is further below 0: enough for 7 digits of a coordinate. */
const SLACK = 1e-3;

/**
 * Finds the points, `dimension` numbers each, and gives each to one rank. Every rank must call it.
 * `nameOf` says where a point came from, for the error when it is outside the mesh. A point that just missed a
 * mesh whose cells have since had some `halvings` is still found.
 */
export function locatePoints(
  operators: Operators,
  points: Float64Array,
  nameOf: (index: number) => string,
  halvings = 0,
): Locations {
  const { space, nodes: { comm } } = operators, { dimension: d, element, whole } = space;
  const slack = halvings > 0 ? Math.min(1, SLACK * 2 ** (halvings + 1)) : SLACK,
    locator = new CellLocator(space, slack);
  if (points.length % d > 0) throw new InputError(`Points need ${d} coordinates each, not ${points.length} in all.`);
  const pointAt = (i: number): Float64Array => points.subarray(i * d, (i + 1) * d);
  const depths = new Float64Array(points.length / d).map((_, i) => locator.search(pointAt(i))),
    deepest = depths.slice();
  comm.reduce(deepest, "max");
  const outside = deepest.findIndex((depth) => depth < -slack);
  if (outside >= 0) {
    const extent = whole.bounds.map(([low, high]) => `[${low}, ${high}]`).join(" x ");
    throw new InputError(
      `${nameOf(outside)}, ${describePlace(pointAt(outside))}, is outside the mesh, which lies within ${extent}. ` +
        "Move the point or remove it.",
    );
  }
  const owners = depths.map((depth, i) => depth === deepest[i] ? comm.rank : Infinity);
  comm.reduce(owners, "min");
  const indices = Int32Array.from(owners.keys()).filter((i) => owners[i] === comm.rank);
  const basis = new Float64Array(indices.length * element.size);
  const cells = indices.map((i, k) => {
    locator.search(pointAt(i));
    basis.set(element.values(locator.barycentric), k * element.size);
    return locator.cell;
  });
  return { indices, cells, basis };
}
