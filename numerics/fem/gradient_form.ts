import { interpolationKernel, testingKernel } from "../kernels/gradient_form.ts";
import type { Kernel } from "../kernels/heap.ts";
import type { Field } from "../linalg/field.ts";
import type { Point } from "../mesh/mesh.ts";
import { recall } from "../support/recall.ts";
import type { BoundaryFace } from "./boundary.ts";
import type { CellRule } from "./cell_rule.ts";
import { placeIn } from "./geometry.ts";
import { laplacianBound } from "./laplacian_bound.ts";
import type { Operators } from "./operators.ts";
import { faceQuadrature, type Quadrature, symmetricQuadrature } from "./quadrature.ts";
import type { Space } from "./space.ts";
import { type FluxPoints, UnevenPoints, type Vectors } from "./uneven_points.ts";

/** The term div T(w, grad w), and where it goes. */
export interface GradientTerm {
  /** The components of w. */
  readonly width: number;
  /** For each component of T, the component of the load that it adds to, or -1 for none. */
  readonly targets: readonly number[];
  /** For r-z, where `dz` and `fz` are along phi. Without it, all components are taken for scalars. */
  readonly vectors?: Vectors;
  /** Functions of the place that T depends on. They are evaluated once at each point. */
  readonly profiles?: readonly ((point: Point) => number)[];
  /**
   * Writes all of T at some points, whose numbers are `stride` apart. `profiles` has those functions' values at each in
   * turn. Derivatives along axes that the mesh lacks are zero.
   */
  flux(points: FluxPoints, count: number, stride: number, profiles: Float64Array): void;
}

/** A rule as the kernels read it, and as it lies in uneven cells. */
interface Table {
  readonly quadrature: Quadrature;
  readonly numbers: Float64Array;
  readonly onUneven?: CellRule;
}

/** Some consecutive cells: how many quadrature points they have, and the addresses that the kernels take. */
interface CellRun
  extends Readonly<Record<"points" | "nodes" | "nodesEnd" | "gradients" | "table" | "tableEnd", number>> {
  readonly weights: Float64Array;
  readonly profiles: Float64Array;
  readonly uneven?: UnevenPoints;
}

/** About this many points are worked on at a time, which keeps them in the cache. */
const BATCH = 128;
const SCALARS: Vectors = { ofField: [], ofFlux: [] };

/** Points in a cell that are exact to at least twice the degree less one, which keeps the full order. */
function cellRule({ dimension: d, degree }: Space): Quadrature {
  if (degree === 1) return { points: [Array(d + 1).fill(1 / (d + 1))], weights: [1] };
  return symmetricQuadrature(d, d === 2 ? 2 * degree : 2 * degree - 1);
}

/** The Galerkin form of a flux that depends on a field and its gradient. Nothing crosses the boundary unless added. */
export class GradientForm {
  /** At each node, a bound on the eigenvalues of the Laplacian on the cells round it. */
  readonly stiffness: Float64Array;
  /** At each node, the largest value of each profile in those cells. */
  readonly largestProfiles: Float64Array;
  readonly #operators: Operators;
  readonly #term: GradientTerm;
  readonly #points: FluxPoints;
  readonly #stride: number;
  readonly #loadStride: number;
  readonly #addresses: Readonly<Record<string, number>>;
  readonly #runs: CellRun[] = [];
  readonly #faceTables: Table[] = [];
  /** For each cell and point, the volume that the point stands for. */
  readonly #weights: Float64Array;
  readonly #kernels: Record<"interpolate" | "test", Kernel>;

  /** Prepares it for loads like `like`. */
  constructor(operators: Operators, term: GradientTerm, like: Field) {
    const { space, cellVolumes, uneven, nodes: { heap } } = operators,
      { dimension, cellNodes, element: { size } } = space;
    const rule = cellRule(space), count = rule.weights.length, bound = laplacianBound(operators);
    const pointStride = this.#stride = 2 * Math.ceil(Math.max(term.width, term.targets.length) / 2);
    const [w, dx, dy, dz, fx, fy, fz] = Array.from({ length: 7 }, () => heap.floats((BATCH + count) * pointStride));
    const shape = { dimension, size, pointStride }, fieldStride = term.width === 1 ? 1 : term.width + term.width % 2;
    this.#operators = operators;
    this.#term = term;
    this.#points = { w, dx, dy, dz, fx, fy, fz };
    this.#loadStride = like.stride;
    this.#addresses = Object.fromEntries(Object.entries(this.#points).map(([name, array]) => [name, array.byteOffset]));
    this.#weights = heap.floats(cellVolumes.length * count);
    const table = this.#tabulate(rule), cells = Math.ceil(BATCH / count);
    const { length: kinds } = term.profiles ?? [], profiles = new Float64Array(this.#weights.length * kinds);
    for (let first = 0; first < space.cellCount; first += cells) {
      const own = profiles.subarray(first * count * kinds);
      this.#runs.push(this.#runOf(first, Math.min(cells, space.cellCount - first), table, own));
    }
    this.#kernels = {
      interpolate: heap.compile("interpolate", recall(interpolationKernel, shape, fieldStride)),
      test: heap.compile("test_gradients", recall(testingKernel, shape, term.targets, like.stride)),
    };
    this.stiffness = new Float64Array(space.total);
    const largest = this.largestProfiles = new Float64Array(space.total * kinds);
    cellVolumes.forEach((volume, cell) => {
      const own = uneven && uneven.places[cell] >= 0 ? table.onUneven!.moveTo(cell).weights : undefined;
      const rate = bound(cell), values = kinds > 0 ? this.#profilesAt(cell, rule) : [];
      for (let q = 0; q < count; q++) this.#weights[cell * count + q] = own?.[q] ?? rule.weights[q] * volume;
      profiles.set(values, cell * values.length);
      for (const node of cellNodes.subarray(cell * size, (cell + 1) * size)) {
        this.stiffness[node] = Math.max(this.stiffness[node], rate);
        values.forEach((value, k) =>
          largest[node * kinds + k % kinds] = Math.max(largest[node * kinds + k % kinds], value)
        );
      }
    });
  }

  /** Adds -(T, grad v) to `load`, for w in `field`, whose ghosts must be current. */
  add(load: Field, field: Field): void {
    this.#check(load, field);
    const [from, to] = [field.data.byteOffset, load.data.byteOffset], { fx, fy, fz } = this.#addresses;
    const { targets, vectors = SCALARS } = this.#term;
    for (const run of this.#runs) {
      const { nodes, nodesEnd, gradients, table, tableEnd, weights, uneven } = run;
      this.#evaluate(run, from);
      uneven?.mendFlux(this.#points, this.#stride);
      this.#kernels.test(nodes, nodesEnd, gradients, table, tableEnd, to, weights.byteOffset, fx, fy, fz);
      uneven?.addHoop(load, this.#points, this.#stride, weights, targets, vectors);
    }
  }

  /**
   * Prepares to add the integral of T.n v over a face. `amend` may change T.n, which is in `through`, at the point
   * whose w starts at `w[at]` and whose outward normal is `normal`.
   */
  faceAdder(
    face: BoundaryFace,
    amend: (through: Float64Array, w: Float64Array, at: number, normal: readonly number[]) => void,
  ): (load: Field, field: Field) => void {
    const { dimension: d, degree, cellNodes, element: { size, lattice } } = this.#operators.space,
      { cell, opposite } = face;
    const table = this.#faceTables[opposite] ??= this.#tabulate(faceQuadrature(d, 2 * degree, opposite));
    const { quadrature, numbers } = table, own = face.atNodes && table.onUneven!.moveTo(cell);
    const sides = quadrature.points.map((_, q) => own?.onFace(q, opposite) ?? face);
    const weights = quadrature.weights.map((share, q) => sides[q].area * share);
    const { w, fx, fy, fz } = this.#points, { targets } = this.#term;
    const onFace = [...lattice.keys()].filter((a) => lattice[a][opposite] === 0),
      through = new Float64Array(targets.length);
    const run = this.#runOf(cell, 1, table, Float64Array.from(this.#profilesAt(cell, quadrature)));
    return (load, field) => {
      this.#check(load, field);
      this.#evaluate(run, field.data.byteOffset);
      for (let q = 0, at = 0; q < weights.length; q++, at += this.#stride) {
        const { normal } = sides[q], nx = normal[0], ny = normal[1] ?? 0, nz = normal[2] ?? 0;
        for (let k = 0; k < through.length; k++) through[k] = nx * fx[at + k] + ny * fy[at + k] + nz * fz[at + k];
        amend(through, w, at, normal);
        for (const a of onFace) {
          const share = weights[q] * numbers[(q * size + a) * (d + 1)], to = cellNodes[cell * size + a] * load.stride;
          for (let k = 0; k < through.length; k++) {
            if (targets[k] >= 0) load.data[to + targets[k]] += share * through[k];
          }
        }
      }
    };
  }

  #runOf(first: number, cells: number, { quadrature, numbers, onUneven }: Table, profiles: Float64Array): CellRun {
    const { space: { cellNodes, dimension: d, element: { size } }, cellGradients } = this.#operators;
    const count = quadrature.weights.length, nodes = cellNodes.byteOffset + 4 * first * size;
    return {
      points: cells * count,
      nodes,
      nodesEnd: nodes + 4 * cells * size,
      gradients: cellGradients.byteOffset + 8 * first * d * d,
      table: numbers.byteOffset,
      tableEnd: numbers.byteOffset + numbers.byteLength,
      weights: this.#weights.subarray(first * count),
      profiles,
      uneven: UnevenPoints.of(this.#operators, onUneven, first, cells),
    };
  }

  /** Finds T at the points of a run of cells, for the field at an address. */
  #evaluate(run: CellRun, field: number): void {
    const points = this.#points, { w, dx, dy, dz } = this.#addresses, stride = this.#stride;
    const { flux, vectors = SCALARS } = this.#term;
    this.#kernels.interpolate(run.nodes, run.nodesEnd, run.gradients, run.table, run.tableEnd, field, w, dx, dy, dz);
    run.uneven?.mendSlopes(points, stride, vectors);
    flux(points, run.points, stride, run.profiles);
  }

  /** The kernels trust their addresses. */
  #check(load: Field, field: Field): void {
    if (load.stride === this.#loadStride && field.width === this.#term.width) return;
    throw new Error("A gradient form was given fields of other widths than it was made for.");
  }

  #profilesAt(cell: number, { points }: Quadrature): number[] {
    const place = new Float64Array(3), { profiles = [] } = this.#term;
    return points.flatMap((point) => {
      placeIn(this.#operators.space, cell, point, place);
      return profiles.map((profile) => profile({ x: place[0], y: place[1], z: place[2] }));
    });
  }

  #tabulate(quadrature: Quadrature): Table {
    const { space: { element }, nodes: { heap } } = this.#operators;
    const numbers = heap.floats(quadrature.points.flatMap((point) => {
      const slopes = element.slopes(point);
      return element.values(point).flatMap((value, a) => [value, ...slopes.map((along) => along[a])]);
    }));
    return { quadrature, numbers, onUneven: UnevenPoints.ruleFor(this.#operators, quadrature) };
  }
}
