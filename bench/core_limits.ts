// What one core can do with WebAssembly's registers of two doubles.
import { Heap } from "../numerics/kernels/heap.ts";
import { advance, get, lanesFor, locals, numbered, set, unroll, whileBelow } from "../numerics/kernels/wat.ts";
import { Field, NodeSet } from "../numerics/linalg/field.ts";
import { serial } from "../numerics/parallel/communicator.ts";

/** Each a second. */
export interface CoreLimits {
  /** Additions and multiplications. */
  readonly operations: number;
  /** Bytes loaded from the nearest cache, and streamed through arrays that fit in none. */
  readonly cacheBytes: number;
  readonly memoryBytes: number;
}

const pair = lanesFor(2), SUMS = 12, CACHED_BYTES = 1 << 14, TURNS = 1 << 16;

/** The greatest rate of calls in a while. The first calls run before the engine has optimised them. */
function bestRate(call: () => void, seconds: number): number {
  let shortest = Infinity;
  for (const end = performance.now() + 1000 * seconds; performance.now() < end;) {
    const start = performance.now();
    call();
    shortest = Math.min(shortest, performance.now() - start);
  }
  return 1000 / shortest;
}

/** A kernel that updates a dozen independent sums in each of its turns. Parameters: an array, the number of turns. */
function loopOf(update: (sum: string, k: number) => string, next = ""): string {
  const turn = unroll(SUMS, (k) => set(`sum${k}`, update(get(`sum${k}`), k))) + next + advance("turn", 1);
  return `(param $x i32) (param $turns i32) (local $turn i32) (local $at i32) ${
    locals("v128", ["factor", ...numbered("sum", SUMS)])
  }
    ${set("factor", pair.load(get("x"), 0))} ${unroll(SUMS, (k) => set(`sum${k}`, pair.load(get("x"), k)))}
    ${whileBelow(get("turn"), get("turns"), turn)} ${unroll(SUMS, (k) => pair.store(get("x"), k, get(`sum${k}`)))}`;
}

/** Measures them, each for some `seconds`. The streamed arrays have `length` numbers. */
export async function measureCore(length: number, seconds: number): Promise<CoreLimits> {
  const heap = await Heap.create(), nodes = new NodeSet(heap, serial, length, length, []);
  const { byteOffset: small } = heap.floats(CACHED_BYTES / 4), [x, y] = [0, 1].map(() => new Field(nodes, 1));
  // Pages that were never written are all one page of zeros, which would stay in the cache.
  for (const { data } of [x, y]) data.fill(1);
  const multiply = heap.compile("multiply", loopOf((sum) => pair.multiplyAdd(get("factor"), get("factor"), sum)));
  const load = heap.compile(
    "load",
    loopOf(
      (sum, k) => `(v128.or ${sum} ${pair.load(`(i32.add ${get("x")} ${get("at")})`, k)})`,
      set("at", `(i32.and (i32.add ${get("at")} (i32.const 256)) (i32.const ${CACHED_BYTES - 1}))`),
    ),
  );
  return {
    operations: 4 * SUMS * TURNS * bestRate(() => multiply(small, TURNS), seconds),
    cacheBytes: 16 * SUMS * TURNS * bestRate(() => load(small, TURNS), seconds),
    memoryBytes: 3 * x.data.byteLength * bestRate(() => y.combine([0.5, y], [0.5, x]), seconds),
  };
}
