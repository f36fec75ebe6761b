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
  const starts = [...types.keys()].filter((k) => types[k] !== types[k - 1]);
  const runs = starts.flatMap((start, n) => [...unsigned((starts[n + 1] ?? types.length) - start), types[start]]);
  return unsigned(starts.length).concat(runs);
}

/**
 * The binary of a module that imports the shared memory `heap.memory` and exports one function as `kernel`. Profiles and
 * stack traces show its `title`. It is WebAssembly that checks the operands' types, when it compiles the module.
 */
export function assemble(title: string, text: string, mostPages: number): Uint8Array<ArrayBuffer> {
  const { param, result, local, code } = encodeFunction(title, text);
  return new Uint8Array(MAGIC_AND_VERSION.concat(
    section(SECTION.type, FUNCTION_TYPE, sized(param), sized(result)),
    section(SECTION.import, name("heap"), name("memory"), A_MEMORY, SHARED_WITH_LIMIT, 1, unsigned(mostPages)),
    section(SECTION.function, 0),
    section(SECTION.export, name("kernel"), A_FUNCTION, 0),
    section(SECTION.code, sized(localRuns(local).concat(code))),
    SECTION.custom,
    sized(name("name").concat(section(FUNCTION_NAMES, 0, name(title)))),
  ));
}
