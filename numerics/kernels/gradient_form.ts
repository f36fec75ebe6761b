// The two halves of a weak form (T, grad v) on a run of cells: from the nodes to quadrature points, and back.
// A `table` has, for each point and node, the basis function and then its slopes along the barycentric coordinates.
import { nodeAddress } from "./row_loop.ts";
import { advance, get, int, lanesFor, loadInt, locals, numbered, params, plus, range } from "./wat.ts";
import { set, unroll, whileBelow } from "./wat.ts";

/** The sizes that the kernels are made for. */
export interface FormShape {
  readonly dimension: number;
  /** The nodes in a cell. */
  readonly size: number;
  /** The distance between points in the arrays that hold values at them. It is even. */
  readonly pointStride: number;
}

const { apply, load, loadSplat, multiplyAdd, store, zero } = lanesFor(2), one = lanesFor(1);
const CELL_PARAMETERS = ["nodes", "nodesEnd", "gradients", "table", "tableEnd"];

/** The sum over k of a(k) b(k). */
function sumOfProducts(count: number, a: (k: number) => string, b: (k: number) => string): string {
  return range(count).slice(1).reduce((sum, k) => multiplyAdd(a(k), b(k), sum), apply("mul", a(0), b(0)));
}

const basis = ({ dimension }: FormShape, a: number, k: number): string =>
  loadSplat(get("sample"), 8 * (a * (dimension + 1) + k));
/** The derivative of barycentric coordinate m along an axis. */
const metric = ({ dimension }: FormShape, m: number, axis: number): string =>
  loadSplat(get("gradients"), 8 * (m * dimension + axis));
const atPoint = (array: string): string => plus(get(array), get("at"));
const nodeIn = (array: string, a: number, stride: number): string =>
  nodeAddress(array, loadInt(get("nodes"), 4 * a), stride);
const nodalNames = ({ size }: FormShape, registers: number): string[] =>
  range(size).flatMap((a) => numbered(`node${a}_`, registers));

function overCells({ dimension, size, pointStride }: FormShape, before: string, point: string, after: string): string {
  const nextPoint = advance("sample", 8 * size * (dimension + 1)) + advance("at", 8 * pointStride);
  const points = set("sample", get("table")) + whileBelow(get("sample"), get("tableEnd"), point + nextPoint);
  const nextCell = advance("nodes", 4 * size) + advance("gradients", 8 * dimension * dimension);
  return whileBelow(get("nodes"), get("nodesEnd"), before + points + after + nextCell);
}

/**
 * Writes w = sum_a x_a phi_a and its derivative along each axis at the points, for a field with this stride.
 * Parameters: the cells' nodes, their end, their gradients, the table, its end, x, w, and the derivatives.
 */
export function interpolationKernel(shape: FormShape, stride: number): string {
  const { dimension: d, size } = shape, registers = Math.ceil(stride / 2);
  const read = (r: number): string => stride === 1 ? loadSplat(get("address")) : load(get("address"), r);
  const gather = (a: number): string =>
    set("address", nodeIn("x", a, stride)) + unroll(registers, (r) => set(`node${a}_${r}`, read(r)));
  const interpolate = (r: number, k: number): string =>
    sumOfProducts(size, (a) => basis(shape, a, k), (a) => get(`node${a}_${r}`));
  const derivative = (axis: number): string => sumOfProducts(d, (m) => get(`slope${m}`), (m) => metric(shape, m, axis));
  const point = (r: number): string =>
    store(atPoint("w"), r, interpolate(r, 0)) +
    unroll(d, (m) => set(`slope${m}`, interpolate(r, 1 + m))) +
    unroll(d, (axis) => store(atPoint(`derivative${axis}`), r, derivative(axis)));
  return `${params("i32", [...CELL_PARAMETERS, "x", "w", ...numbered("derivative", d)])}
    ${locals("i32", ["address", "sample", "at"])}
    ${locals("v128", [...numbered("slope", d), ...nodalNames(shape, registers)])}
    ${overCells(shape, unroll(size, gather), unroll(registers, point), "")}`;
}

/**
 * Subtracts, from component `targets[k]` of the load of each node a, the sum over the points of weight T_k . grad phi_a.
 * Parameters: the cells' nodes, their end, their gradients, the table, its end, the load, the weights, T along each axis.
 */
export function testingKernel(shape: FormShape, targets: readonly number[], loadStride: number): string {
  const { dimension: d, size } = shape, registers = Math.ceil(targets.length / 2), sums = nodalNames(shape, registers);
  const alongCoordinate = (r: number, m: number): string =>
    sumOfProducts(d, (axis) => load(atPoint(`flux${axis}`), r), (axis) => metric(shape, m, axis));
  const receive = (a: number, r: number): string =>
    range(d).reduce((sum, m) => multiplyAdd(get(`slope${m}`), basis(shape, a, 1 + m), sum), get(`node${a}_${r}`));
  const point = (r: number): string =>
    unroll(d, (m) => set(`slope${m}`, apply("mul", loadSplat(get("weights")), alongCoordinate(r, m)))) +
    unroll(size, (a) => set(`node${a}_${r}`, receive(a, r)));
  const subtractLane = (a: number, k: number): string => {
    if (targets[k] < 0) return "";
    const sum = `(f64x2.extract_lane ${k % 2} ${get(`node${a}_${k >> 1}`)})`;
    return one.store(get("address"), targets[k], one.apply("sub", one.load(get("address"), targets[k]), sum));
  };
  const subtract = (a: number, r: number): string => {
    const [first, second] = targets.slice(2 * r), pair = plus(get("address"), int(8 * first));
    if (first >= 0 && second === first + 1) return store(pair, 0, apply("sub", load(pair, 0), get(`node${a}_${r}`)));
    return subtractLane(a, 2 * r) + (second === undefined ? "" : subtractLane(a, 2 * r + 1));
  };
  const scatter = (a: number): string =>
    set("address", nodeIn("load", a, loadStride)) + unroll(registers, (r) => subtract(a, r));
  const clear = sums.map((sum) => set(sum, zero)).join(" ");
  return `${params("i32", [...CELL_PARAMETERS, "load", "weights", ...numbered("flux", d)])}
    ${locals("i32", ["address", "sample", "at"])} ${locals("v128", [...numbered("slope", d), ...sums])}
    ${overCells(shape, clear, unroll(registers, point) + advance("weights", 8), unroll(size, scatter))}`;
}
