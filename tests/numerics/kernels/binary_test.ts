// The assembler against wabt, byte for byte.
import assert from "node:assert/strict";
import loadWabt from "wabt";
import { run } from "alfven";
import { OPCODES } from "../../../numerics/kernels/binary/instructions.ts";
import { assemble } from "../../../numerics/kernels/binary/module.ts";
import { Heap } from "../../../numerics/kernels/heap.ts";

const wabt = await loadWabt(), PAGES = 65536;

function assertAsWabt(text: string): void {
  const module = `(module (import "heap" "memory" (memory 1 ${PAGES} shared)) (func (export "kernel") ${text}))`;
  const parsed = wabt.parseWat("test", module, { simd: true, relaxed_simd: true, threads: true });
  const expected = [...parsed.toBinary({}).buffer], actual = [...assemble("k", text, PAGES)];
  parsed.destroy();
  const names = [0, 11, 4, ...new TextEncoder().encode("name"), 1, 4, 1, 0, 1, "k".charCodeAt(0)];
  assert.deepEqual(actual, [...expected, ...names], text.slice(0, 200));
}

function immediatesOf(instruction: string): string {
  if (instruction === "v128.const") return "f64x2 1 2";
  if (instruction === "i8x16.shuffle") return "0 1 2 3 20 21 22 23 8 9 10 11 28 29 30 31";
  const offset = /load|store/.test(instruction) ? "offset=300" : "";
  return `${offset} ${/^local|^br|const$|_lane$/.test(instruction) ? 1 : ""}`;
}

Deno.test("every instruction in the table has wabt's bytes", () => {
  for (const instruction of OPCODES.keys()) assertAsWabt(`(${instruction} ${immediatesOf(instruction)})`);
});

Deno.test("constants have wabt's bytes", () => {
  const floats = ["0", "-0", "0.1", "-1e-7", "1.5e+21", "5e-324", "inf", "-inf", "nan"];
  const integers = ["0", "63", "64", "-64", "-65", "8192", "2147483647", "-2147483648", "4294967295", "0x80000000"];
  for (const x of floats) assertAsWabt(`(f32.const ${x}) (f64.const ${x}) (v128.const f32x4 1 ${x} 2 ${x})`);
  for (const n of integers) assertAsWabt(`(i32.const ${n}) (i64.const ${n}) (v128.const i32x4 1 ${n} -2 ${n})`);
  assertAsWabt("(i64.const 0xffffffffffffffff) (v128.const i64x2 -1 0x7fffffffffffffff)");
  assertAsWabt("(f64.load (i32.const 0)) (v128.load64_lane 1) (v128.load offset=4294967280)");
});

Deno.test("declarations and blocks have wabt's bytes", () => {
  const many = Array.from({ length: 200 }, (_, k) => `(local $v${k} v128)`).join("");
  assertAsWabt(`(param i32 f32) (param $n i32) (result f64) (local $a i32) (local i32 f64) ${many} (local $z i32)
    (block (loop (br_if 1 (local.tee $z (local.get $n))) (drop (local.get $v199)) (br 0)))
    (if (local.get 0) (then (if (local.get $a) (then (nop)) (else (return (f64.const 1))))))
    (drop (block (result i32) (loop (result i32) (select (i32.const 1) (i32.const 2) (local.get $z)))))
    (if (result f64) (local.get $a) (then (f64.const 2)) (else (f64.const 3)))`);
});

Deno.test("the kernels of whole runs have wabt's bytes", async () => {
  const texts = new Set<string>(), { compile } = Heap.prototype;
  Heap.prototype.compile = function (name, text) {
    texts.add(text);
    return compile.call(this, name, text);
  };
  try {
    await run("orszag-tang", { nodes: 66, endTime: 0.01, threads: 1 });
    await run("blast-3d", { nodes: 8, degree: 2, endTime: 0.001, threads: 1 });
    await run("reconnection", { nodes: 12, endTime: 0.1, threads: 1 });
  } finally {
    Heap.prototype.compile = compile;
  }
  assert.ok(texts.size > 20);
  texts.forEach(assertAsWabt);
});

Deno.test("a stack trace names the kernel", async () => {
  const kernel = (await Heap.create()).compile("doomed", "(unreachable)");
  assert.throws(kernel, ({ stack }: Error) => stack!.includes("doomed"));
});

Deno.test("faulty text is refused, with the kernel's name and the place", () => {
  const faults = {
    "(f64.fma)": /kernel k, at "\(f64.fma\)": there is no such instruction/,
    "(local.get $x)": /no such local/,
    "(local $x i32) (local $x f64)": /name is taken/,
    "(local $x int)": /not a type/,
    "(local i32) (param i32)": /before the locals/,
    "(i32.const 1.5)": /1\.5/,
    "(i32.const 4294967296)": /over 32 bits/,
    "(f64.const undefined)": /not a number/,
    "(f64.load offset=-8)": /not an index or offset/,
    "(f64x2.extract_lane)": /1 words must follow/,
    "(v128.const f64x2 1)": /2 words must follow/,
    "(v128.const f64x4 1 2 3 4)": /shape/,
    "(br $out)": /not an index/,
    "(then)": /not directly inside/,
    "(nop) nop": /own brackets/,
    "nop": /start with a bracket/,
    "(nop))": /closes nothing/,
    "(block (nop)": /bracket open/,
  };
  for (const [text, message] of Object.entries(faults)) assert.throws(() => assemble("k", text, PAGES), message, text);
});
