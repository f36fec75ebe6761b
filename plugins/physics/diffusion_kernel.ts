// The innermost loop of resistivity and viscosity, written out for the element at hand.
import {
  advance,
  get,
  lanesFor,
  loadInt,
  locals,
  numbered,
  params,
  plus,
  range,
  set,
  times,
  unroll,
  whileBelow,
} from "../../numerics/kernels/wat.ts";

/** The flux T = c (G + transpose G^T + trace tr(G) I) of a vector v with gradient G. The energy's is v.T. */
export interface FluxLaw {
  readonly transpose: number;
  readonly trace: number;
}

/** The sizes and places that a diffusion kernel is made for. */
export interface DiffusionShape {
  readonly dimension: number;
  /** Nodes in a cell. */
  readonly size: number;
  readonly stride: number;
  /** Where the vector's components and then the energy lie in a node's state. */
  readonly rows: readonly number[];
  /** Where the scalar that divides the vector lies, if there is one. */
  readonly divisor?: number;
}

const { apply, load, store, zero } = lanesFor(1);
const constant = (value: number): string => `(f64.const ${value})`;
const product = (a: string, b: string): string => apply("mul", a, b);
const sum = (terms: string[]): string => terms.length ? terms.reduce((a, b) => apply("add", a, b)) : zero;
const sumOver = (count: number, term: (i: number) => string): string => sum(range(count).map(term));
const grid = (name: string, rows: number, columns: number): string[] =>
  range(rows).flatMap((row) => numbered(`${name}${row}_`, columns));

/** Entry `k` of node `a` at the current sample: its basis function, then the slopes along the barycentric coordinates. */
const basis = ({ dimension }: DiffusionShape, a: number, k: number): string =>
  load(get("sample"), a * (dimension + 1) + k);
const metric = ({ dimension }: DiffusionShape, m: number, axis: number): string =>
  load(get("gradients"), m * dimension + axis);

/** From the nodes' `v`, sets the vector's `value`, its gradient `G` and the `flux` of its components at a sample. */
function sampleFlux(shape: DiffusionShape, { transpose, trace }: FluxLaw): string {
  const { dimension: d, size } = shape, components = shape.rows.length - 1;
  const interpolate = (i: number, k: number): string =>
    sumOver(size, (a) => product(basis(shape, a, k), get(`v${a}_${i}`)));
  const gradient = (i: number): string =>
    set(`value${i}`, interpolate(i, 0)) + unroll(d, (m) => set(`slope${m}`, interpolate(i, m + 1))) +
    unroll(d, (j) => set(`G${i}_${j}`, sumOver(d, (m) => product(get(`slope${m}`), metric(shape, m, j)))));
  const flux = (i: number, j: number): string =>
    sum([
      get(`G${i}_${j}`),
      ...i < d ? [product(constant(transpose), get(`G${j}_${i}`))] : [],
      ...i === j && trace !== 0 ? [product(constant(trace), sumOver(d, (k) => get(`G${k}_${k}`)))] : [],
    ]);
  return unroll(components, gradient) +
    unroll(components, (i) => unroll(d, (j) => set(`flux${i}_${j}`, product(load(get("factors"), 0), flux(i, j)))));
}

/** Subtracts from `out` the flux of each row times the gradient of each basis function. */
function testInside(shape: DiffusionShape): string {
  const { dimension: d, size, rows } = shape, energy = rows.length - 1;
  const work = (j: number): string => sumOver(energy, (i) => product(get(`value${i}`), get(`flux${i}_${j}`)));
  const row = (i: number): string =>
    unroll(d, (m) => set(`slope${m}`, sumOver(d, (j) => product(get(`flux${i}_${j}`), metric(shape, m, j))))) +
    unroll(size, (a) => {
      const share = sumOver(d, (m) => product(get(`slope${m}`), basis(shape, a, m + 1)));
      return set(`out${a}_${i}`, apply("sub", get(`out${a}_${i}`), share));
    });
  return unroll(d, (j) => set(`flux${energy}_${j}`, work(j))) + unroll(rows.length, row);
}

/** Adds to `out` the held part of the flux through a face, and its work, times each basis function. */
function testOnFace(shape: DiffusionShape): string {
  const { dimension: d, size, rows } = shape, energy = rows.length - 1;
  const frame = (k: number): string => load(get("frame"), k);
  const through = (i: number): string => sumOver(d, (j) => product(get(`flux${i}_${j}`), frame(1 + j)));
  const held = (i: number): string => sumOver(energy, (k) => product(frame(1 + d + i * energy + k), through(k)));
  const work = product(frame(0), sumOver(energy, (i) => product(get(`value${i}`), get(`amount${i}`))));
  const receive = (a: number, i: number): string =>
    set(`out${a}_${i}`, apply("add", get(`out${a}_${i}`), product(basis(shape, a, 0), get(`amount${i}`))));
  return unroll(energy, (i) => set(`amount${i}`, held(i))) + set(`amount${energy}`, work) +
    unroll(size, (a) => unroll(rows.length, (i) => receive(a, i)));
}

/**
 * Adds the weak form of div T, and of the energy's flux, to the load of a run of cells, or that of a face of each.
 * `factors` has c times the quadrature weight for each cell and sample, and `table` the basis at each sample. A face's
 * `frame` is a factor on the work, the normal, and the matrix that keeps the held part of a vector.
 * Parameters: load, state, the cells' nodes, their gradients, factors, its end, table, its end, frame.
 */
export function diffusionKernel(shape: DiffusionShape, law: FluxLaw, where: "inside" | "face"): string {
  const { dimension: d, size, stride, rows, divisor } = shape, components = rows.length - 1;
  const moveTo = (array: string, a: number): string =>
    set("node", plus(get(array), times(loadInt(get("nodes"), 4 * a), 8 * stride)));
  const gather = (a: number): string =>
    moveTo("state", a) +
    set("scale", divisor === undefined ? constant(1) : apply("div", constant(1), load(get("node"), divisor))) +
    unroll(components, (i) => set(`v${a}_${i}`, product(get("scale"), load(get("node"), rows[i])))) +
    unroll(rows.length, (i) => set(`out${a}_${i}`, zero));
  const scatter = (a: number): string =>
    moveTo("load", a) +
    unroll(rows.length, (i) => store(get("node"), rows[i], sum([load(get("node"), rows[i]), get(`out${a}_${i}`)])));
  const sample = sampleFlux(shape, law) + (where === "inside" ? testInside(shape) : testOnFace(shape)) +
    advance("sample", 8 * size * (d + 1)) + advance("factors", 8);
  const cell = unroll(size, gather) + set("sample", get("table")) + whileBelow(get("sample"), get("tableEnd"), sample) +
    unroll(size, scatter) + advance("nodes", 4 * size) + advance("gradients", 8 * d * d);
  const numbers = [
    ...["scale", ...numbered("value", components), ...numbered("slope", d), ...numbered("amount", rows.length)],
    ...[...grid("v", size, components), ...grid("G", components, d)],
    ...[...grid("flux", rows.length, d), ...grid("out", size, rows.length)],
  ];
  return `${params("i32", ["load", "state", "nodes", "gradients", "factors", "end", "table", "tableEnd", "frame"])}
    ${locals("i32", ["node", "sample"])} ${locals("f64", numbers)} ${whileBelow(get("factors"), get("end"), cell)}`;
}
