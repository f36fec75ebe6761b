import { name, sized, unsigned } from "./encoding.ts";
import { encodeFunction } from "./function.ts";

const MAGIC_AND_VERSION = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 };
const FUNCTION_TYPE = 0x60, A_FUNCTION = 0, A_MEMORY = 2, SHARED_WITH_LIMIT = 3, FUNCTION_NAMES = 1;

/** Every section here lists one item. */
function section(id: number, ...item: (number | readonly number[])[]): number[] {
  return [id].concat(sized([1].concat(...item)));
}

/** Locals are declared in runs of one type. */
function localRuns(types: readonly number[]): number[] {
  const runs: number[][] = [];
  for (let start = 0, end = 1; end <= types.length; end++) {
    if (end < types.length && types[end] === types[start]) continue;
    runs.push(unsigned(end - start).concat(types[start]));
    start = end;
  }
  return unsigned(runs.length).concat(...runs);
}

/**
 * The binary of a module that imports the shared memory `heap.memory` and exports one function as `kernel`. Profiles and
 * stack traces show its `title`. It is WebAssembly that checks the operands' types, when it compiles the module.
 */
export function assemble(title: string, text: string, mostPages: number): Uint8Array<ArrayBuffer> {
  const { param, result, local, code } = encodeFunction(title, text);
  const runs = localRuns(local), size = runs.length + code.length, codeStart = [1].concat(unsigned(size));
  const head = MAGIC_AND_VERSION.concat(
    section(SECTION.type, FUNCTION_TYPE, sized(param), sized(result)),
    section(SECTION.import, name("heap"), name("memory"), A_MEMORY, SHARED_WITH_LIMIT, 1, unsigned(mostPages)),
    section(SECTION.function, 0),
    section(SECTION.export, name("kernel"), A_FUNCTION, 0),
    [SECTION.code].concat(unsigned(codeStart.length + size), codeStart, runs),
  );
  const tail = [SECTION.custom].concat(sized(name("name").concat(section(FUNCTION_NAMES, 0, name(title)))));
  // The code is long, so it is copied only once.
  const binary = new Uint8Array(head.length + code.length + tail.length);
  binary.set(head);
  binary.set(code, head.length);
  binary.set(tail, head.length + code.length);
  return binary;
}
