// Prints the bytes and times of the kernels as JSON. It is a program of its own because a process passes its peak
// memory on to those that it starts, which would spoil the figures of later parts.
import { Operators } from "../numerics/fem/operators.ts";
import { buildSpace } from "../numerics/fem/space.ts";
import { asSlice } from "../numerics/mesh/slice.ts";
import { Heap } from "../numerics/kernels/heap.ts";
import { Field, NodeSet } from "../numerics/linalg/field.ts";
import { Matrix, multiplySum } from "../numerics/linalg/matrix.ts";
import { rectangle } from "../numerics/mesh/structured.ts";
import { serial } from "../numerics/parallel/communicator.ts";
import { median } from "./timing.ts";

/** What to time. */
export interface KernelRequest {
  /** The length of the streamed arrays. */
  readonly streamLength: number;
  /** The nodes along a side of each mesh. */
  readonly sizes: readonly number[];
  /** How long to repeat a kernel for one sample. */
  readonly sampleSeconds: number;
  readonly samples: number;
}

/** One call of a sparse product. */
export interface ProductTime {
  readonly name: string;
  /** The least that it must move: each array once. */
  readonly bytes: number;
  readonly seconds: number;
  readonly degree: number;
  readonly nodes: number;
  readonly sharedRows: boolean;
  /** The streaming rate, in bytes a second, that was measured in turns with it. */
  readonly streamRate: number;
}

const STATE_WIDTH = 6;

function filledField(nodes: NodeSet, width: number): Field {
  const field = new Field(nodes, width);
  // Pages that were never written are all one page of zeros, which would stay in the cache.
  for (let i = 0; i < field.data.length; i++) field.data[i] = 1 + i % 7;
  return field;
}

function secondsPerCall(call: () => void, duration: number): number {
  call();
  const start = performance.now();
  for (let calls = 1;; calls++) {
    call();
    const elapsed = (performance.now() - start) / 1000;
    if (elapsed >= duration) return elapsed / calls;
  }
}

/** A function that measures the better rate of two plain loops: a dot product, and an update in place. */
async function streamMeter(length: number): Promise<() => number> {
  const nodes = new NodeSet(await Heap.create(), serial, length, length, []);
  const x = filledField(nodes, 1), y = filledField(nodes, 1), bytes = x.data.byteLength;
  return () =>
    Math.max(
      2 * bytes / secondsPerCall(() => x.dot(y), 0),
      3 * bytes / secondsPerCall(() => y.combine([0.5, y], [0.5, x]), 0),
    );
}

/** The matrix as an unstructured mesh would store it. */
function withOwnRows(heap: Heap, matrix: Matrix): Matrix {
  const { rows, start } = matrix.pattern, values = heap.floats(start[rows]);
  for (let row = 0; row < rows; row++) {
    for (let k = start[row]; k < start[row + 1]; k++) values[k] = matrix.value(row, k - start[row]);
  }
  return new Matrix(heap, matrix.pattern, values);
}

async function timeProducts(
  side: number,
  degree: number,
  request: KernelRequest,
  stream: () => number,
): Promise<ProductTime[]> {
  const source = rectangle({ x: [0, 1], y: [0, 1], periodic: ["x", "y"] });
  const mesh = await source.build({ nodes: side, degree, directory: "." }), heap = await Heap.create();
  const { nodes, mass, derivative } = new Operators(buildSpace(asSlice(mesh), degree, serial), heap, serial);
  const [y, ...inputs] = [0, 1, 2].map(() => filledField(nodes, STATE_WIDTH));
  const products = Object.entries({ "mass": [mass], "flux divergence": derivative }).flatMap(([name, shared]) =>
    [shared, shared.map((matrix) => withOwnRows(heap, matrix))].map((matrices) => {
      const x = inputs.slice(0, matrices.length);
      const arrays = [y, ...x].map(({ data }) => data as ArrayBufferView)
        .concat(matrices[0].pattern.columns, ...matrices.map(({ values, rows }) => [values, rows]));
      const bytes = arrays.reduce((sum, { byteLength }) => sum + byteLength, 0);
      const facts = { name, degree, nodes: nodes.owned, sharedRows: matrices === shared, bytes };
      return { facts, call: () => multiplySum(y, matrices, x, 1), times: [] as number[] };
    })
  );
  // V8 optimises a kernel only after it has run for a while.
  for (const { call } of products) secondsPerCall(call, request.sampleSeconds);
  const rates = Array.from({ length: request.samples }, () => {
    for (const { call, times } of products) times.push(secondsPerCall(call, request.sampleSeconds));
    return stream();
  });
  return products.map(({ facts, times }) => ({ ...facts, seconds: median(times), streamRate: median(rates) }));
}

if (import.meta.main) {
  const request: KernelRequest = JSON.parse(Deno.args[0]), products: ProductTime[] = [];
  const stream = await streamMeter(request.streamLength);
  for (const degree of [1, 3]) {
    for (const side of request.sizes) products.push(...await timeProducts(side, degree, request, stream));
  }
  console.log(JSON.stringify(products));
}
