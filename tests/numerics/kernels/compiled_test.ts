import assert from "node:assert/strict";
import { compiled, hostLoopsIn, workArrays } from "../../../numerics/kernels/compiled.ts";
import { Heap } from "../../../numerics/kernels/heap.ts";

const COUNT = 5000, LIMIT = 0.25;
const integers = () => Int32Array.from({ length: COUNT }, (_, i) => Math.imul(i + 1, 0x9e3779b1) >> 20);
const floats = () => Float64Array.from({ length: COUNT }, (_, i) => Math.sin(i));

async function hosted(): Promise<{ heap: Heap } & Disposable> {
  const heap = await Heap.create();
  hostLoopsIn(heap);
  return { heap, [Symbol.dispose]: () => hostLoopsIn(undefined) };
}

/** Compares the results, and what is left in the arguments, with those of the plain function. */
async function assertLikePlain<Args extends unknown[]>(
  loop: (...args: Args) => unknown,
  argsOf: () => Args,
  outer?: Parameters<typeof compiled>[1],
): Promise<void> {
  using host = await hosted();
  const plainArgs = argsOf(), args = argsOf(), { compile } = host.heap, names: string[] = [];
  host.heap.compile = (name, text) => (names.push(name), compile.call(host.heap, name, text));
  assert.deepEqual(compiled(loop, outer)(...args), loop(...plainArgs));
  assert.deepEqual(args, plainArgs);
  assert.ok(names.includes(loop.name || "loop"), "it ran as a kernel");
}

Deno.test("a compiled loop has JavaScript's operators, with their precedence", () =>
  assertLikePlain((n: Int32Array, x: Float64Array) => {
    const out = new Float64Array(8 * n.length);
    for (let i = 0, at = 0; i < n.length; i++) {
      const a = n[i], b = i % 7 + 1;
      out[at++] = a + b * 3 - -a / b - 2 ** 3 ** 2;
      out[at++] = (a / b | 0) + a % b + (a << 2 >> 1 & 0xff ^ b);
      out[at++] = (a >>> 3) + (a >>> 0) + Math.imul(a, 0x9e3779b1);
      out[at++] = a < 0 ? x[i] : a > 100 && b !== 2 || !(x[i] <= .5) ? 1 : 2e-3;
      out[at++] = Math.max(a, b, 3) - Math.min(a, b) + Math.min(x[i], 0.5, Infinity);
      out[at++] = Math.sqrt(Math.abs(x[i])) + Math.floor(10 * x[i]) + Number(a >= b);
      out[at] = -x[i], out[at++] *= 3;
      out[at++] = n[i]++ + ++n[i] + (n[i] -= 0.5) + n[i]-- + (x[i] /= b);
    }
    return out;
  }, (): [Int32Array, Float64Array] => [integers(), floats()]));

Deno.test("a variable that is ever given a fraction holds fractions throughout", () =>
  assertLikePlain((x: Float64Array, start: number) => {
    let earlier = 0, sum = 0, largest = 0;
    for (let i = 0; i < x.length; i++) {
      largest = Math.max(largest, earlier);
      earlier = sum;
      sum += x[i];
      start -= sum;
    }
    return { earlier, sum, start, most: largest };
  }, (): [Float64Array, number] => [floats(), 1]));

function firstAbove(x: Float64Array, from: number): number {
  for (let i = from; i < x.length; i++) if (x[i] > LIMIT) return i;
  return -1;
}

function mark(marks: Uint8Array, at: number): void {
  if (at < 0) return;
  marks[at] += 200;
}

Deno.test("a compiled loop branches, calls its helpers, and goes on where it paused", () =>
  assertLikePlain(
    function search({ values: x, marks }: { values: Float64Array; marks: Uint8Array }, stopAt: number) {
      const found = new Int32Array(x.length).fill(-1), rest = x.subarray(10);
      let count = 0, i = 0;
      while (i < rest.length) {
        if (++i % 3 === 0) continue;
        else if (i === stopAt) break;
        for (let k = 0;; k++) {
          if (k === 2) break;
          mark(marks, found[count] = firstAbove(rest, i + k));
        }
        count++;
      }
      for (let i = 0; i < count; i++) if (found[i] > 3000) return found.subarray(1, i);
      return found;
    },
    (): [
      { values: Float64Array; marks: Uint8Array },
      number,
    ] => [{ values: floats(), marks: new Uint8Array(COUNT) }, 4000],
    () => [firstAbove, mark, LIMIT],
  ));

Deno.test("one array can be two arguments", () =>
  assertLikePlain((from: Int32Array, to: Int32Array) => {
    for (let i = 1; i < to.length; i++) to[i] ^= from[i - 1];
  }, (): [Int32Array, Int32Array] => {
    const list = integers();
    return [list, list];
  }));

Deno.test("a compiled loop works on the heap's arrays in place, and gives its work space back as zeros", async () => {
  using host = await hosted();
  const reverse = compiled((x: Float64Array) => {
    const copy = new Float64Array(x.length).fill(1);
    for (let i = 0; i < x.length; i++) copy[i] = x[i];
    for (let i = 0; i < x.length; i++) x[i] = copy[x.length - 1 - i];
    return copy;
  });
  const kept = host.heap.floats(floats());
  let free = 0;
  {
    using work = workArrays();
    free = work.floats(floats()).byteOffset;
    assert.deepEqual(reverse(kept), floats());
  }
  assert.deepEqual([...kept], [...floats().reverse()]);
  const next = host.heap.floats(4 * COUNT);
  assert.equal(next.byteOffset, free);
  assert.ok(next.every((value) => value === 0));
});

Deno.test("other kinds of lists run the plain function", async () => {
  using _ = await hosted();
  const last = compiled((list: ArrayLike<number>) => list[list.length - 1]);
  for (const list of [Array(COUNT), new Uint32Array(COUNT), new Float32Array(COUNT)]) {
    assert.equal(last(list.fill(7)), 7);
  }
});

Deno.test("what cannot be compiled is refused by name", async () => {
  using _ = await hosted();
  const refusals: [(x: Float64Array) => unknown, RegExp][] = [
    [(x) => x[0] * LIMIT, /"LIMIT" is not among its outer names/],
    [(x) => firstAbove(x, 0), /firstAbove is not among its outer names/],
    [(x) => Math.sin(x[0]), /cannot use "Math.sin"/],
    [(x) => x[x.length / 2], /may not be whole/],
    [(x) => new Float32Array(x.length), /Float32Array is none of/],
    [(x) => {
      for (let i = 0; i < 2; i++) x[i] = new Int32Array(2)[0];
    }, /makes an array inside a loop/],
  ];
  for (const [loop, message] of refusals) assert.throws(() => compiled(loop)(floats()), message);
});
