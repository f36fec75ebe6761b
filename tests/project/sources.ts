import { dirname, join, relative } from "node:path";

export const ROOT = join(import.meta.dirname!, "../..");
/** Each may import only from itself and from those after it. */
export const LAYERS = "main.ts cli scenarios mod.ts driver plugins toolkit.ts view core numerics".split(" ");

export const textOf = (file: string): string => Deno.readTextFileSync(join(ROOT, file));

export function sourceFiles(path: string): string[] {
  if (!Deno.statSync(join(ROOT, path)).isDirectory) return path.endsWith(".ts") ? [path] : [];
  return [...Deno.readDirSync(join(ROOT, path))].flatMap(({ name }) => sourceFiles(join(path, name)));
}

/** The project's files that one imports. */
export function importsOf(file: string): { target: string; typesOnly: boolean }[] {
  const statements = textOf(file).matchAll(
    /^(?:import|export) (type )?[^;=(]*?from "([^"]+)";|\bimport\("([^"]+)"\)/gm,
  );
  return [...statements].flatMap(([, type, fixed, lazy]) => {
    const name = fixed ?? lazy, typesOnly = type !== undefined;
    if (name === "alfven") return [{ target: "mod.ts", typesOnly }];
    return name.startsWith(".") ? [{ target: relative(ROOT, join(ROOT, dirname(file), name)), typesOnly }] : [];
  });
}

/** A chain of imports that leads back to its start, if there is one among those that count. */
export function findCycle(files: readonly string[], counts: (edge: { target: string; typesOnly: boolean }) => boolean) {
  const done = new Set<string>();
  function visit(file: string, path: string[]): string | undefined {
    if (path.includes(file)) return [...path, file].join(" -> ");
    if (done.has(file)) return;
    const cycle = importsOf(file).filter(counts).map(({ target }) => visit(target, [...path, file])).find(Boolean);
    done.add(file);
    return cycle;
  }
  return files.map((file) => visit(file, [])).find(Boolean);
}
