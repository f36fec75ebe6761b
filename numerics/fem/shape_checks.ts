// Refuses a bent mesh that is no mesh.
import { simplexGeometry } from "../mesh/simplex.ts";
import { reduceNumber, shareJson } from "../parallel/collectives.ts";
import type { Communicator } from "../parallel/communicator.ts";
import { describePlace, InputError } from "../support/errors.ts";
import { barycentricNodes, CellRule, ruleAt } from "./cell_rule.ts";
import { lagrangeBasis } from "./element.ts";
import { isCurved, type Space } from "./space.ts";

/** A cell that is squeezed to this share of the mean size at some point is as good as folded. */
const FLATTEST = 1e-9;
/** The two sides of a seam may differ by this share of the domain. */
const SEAM_SLACK = 1e-9;

/** Of the faults that the ranks have found, the one in the lowest cell. Every rank must call it. */
export function firstFault(
  comm: Communicator,
  own: { cell: number; place: ArrayLike<number> } | undefined,
): string | undefined {
  const all = shareJson(comm, own && { cell: own.cell, text: describePlace(own.place) });
  return all.filter(Boolean).sort((a, b) => a!.cell - b!.cell)[0]?.text;
}

/** The place where a cell of a bent space turns inside out, if one does. Every rank must call it. */
export function findFold(space: Space, comm: Communicator): string | undefined {
  const { dimension: d, degree, ownedCells, cellIds, cellPoints, points, element } = space,
    scratch = new Float64Array(9);
  const sizeOf = (x: Float64Array, cell: number): number =>
    simplexGeometry(d, x, cellPoints, cell * element.size, scratch, 0);
  const turns = new Int8Array(ownedCells).map((_, cell) => Math.sign(sizeOf(space.straightPoints!, cell)));
  // A map may mirror the whole mesh.
  const way = Math.sign(
    reduceNumber(comm, turns.reduce((sum, turn, cell) => sum + turn * sizeOf(points, cell), 0), "sum"),
  );
  // The determinant has the degree d (degree - 1), and is sampled more finely than that.
  const fine = new CellRule(space, element, ruleAt(barycentricNodes(lagrangeBasis(d, 2 * degree + d - 1))));
  const centre = new CellRule(space, element, ruleAt([Array(d + 1).fill(1 / (d + 1))]));
  let fault: { cell: number; place: Float64Array } | undefined;
  turns.forEach((turn, cell) => {
    if (fault && fault.cell < cellIds[cell]) return;
    const { sizes, places, gradients } = (isCurved(space, cell) ? fine : centre).moveTo(cell);
    let length = 0;
    for (let k = d; k < d * (d + 1); k++) {
      const corner = cellPoints[cell * element.size + (k / d | 0)];
      length = Math.max(length, Math.abs(points[corner * d + k % d] - places[k % d]));
    }
    const q = sizes.findIndex((size, q) =>
      !(way * turn * size > 0) ||
      gradients.subarray(q * d * d, (q + 1) * d * d).some((g) => Math.abs(g) * length * FLATTEST > 1)
    );
    if (q >= 0) fault = { cell: cellIds[cell], place: places.slice(q * d, (q + 1) * d) };
  });
  return firstFault(comm, fault);
}

/** Refuses a map under which the two sides of a periodic seam are no longer shifted copies. Every rank must call it. */
export function checkMappedSeams(straight: Space, { points, coordinates, whole }: Space, comm: Communicator): void {
  const { dimension: d, cellPoints, cellNodes } = straight, periods = new Map<string, number[]>();
  const slackOf = ({ bounds }: Space["whole"]): number =>
    SEAM_SLACK * Math.max(...bounds.map(([low, high]) => high - low));
  const differ = (one: number[], other: number[], slack: number): boolean =>
    one.some((x, axis) => Math.abs(x - other[axis]) > slack);
  const seams: { key: string; period: number[]; k: number }[] = [],
    slack = slackOf(whole),
    step = 1e3 * slackOf(straight.whole);
  cellPoints.forEach((point, k) => {
    let axis = 0;
    while (axis < d && straight.points[point * d + axis] === straight.coordinates[cellNodes[k] * d + axis]) axis++;
    if (axis === d) return;
    const apart = (x: Float64Array, y: Float64Array): number[] =>
      Array.from({ length: d }, (_, axis) => x[point * d + axis] - y[cellNodes[k] * d + axis]);
    const key = apart(straight.points, straight.coordinates).map((part) => Math.round(part / step) + 0).join(),
      period = apart(points, coordinates);
    seams.push({ key, period, k });
    if (!periods.has(key)) periods.set(key, period);
  });
  const agreed = new Map(shareJson(comm, [...periods]).flat().reverse());
  const odd = seams.find(({ key, period }) => differ(period, agreed.get(key)!, slack));
  const place = firstFault(
    comm,
    odd && { cell: 0, place: points.subarray(cellPoints[odd.k] * d, (cellPoints[odd.k] + 1) * d) },
  );
  if (!place) return;
  throw new InputError(
    `After the map, the periodic side at ${place} is not a shifted copy of the one that it is joined to. ` +
      "Make the map periodic too, or give those sides boundary conditions.",
  );
}
