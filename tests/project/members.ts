/** The names that a module exports, and each public member of its types, as "Simulation.state" or "Hooks.start?". */
export async function exportsOf(module: string): Promise<{ names: string[]; members: string[] }> {
  const { stdout } = await new Deno.Command(Deno.execPath(), { args: ["doc", "--json", module] }).output();
  const symbols = Object.values(JSON.parse(new TextDecoder().decode(stdout)).nodes).flatMap(({ symbols }) => symbols);
  const isPublic = ({ name, jsDoc, accessibility }) =>
    !name.startsWith("#") && accessibility !== "private" && !jsDoc?.tags?.some(({ kind }) => kind === "internal");
  const membersOf = (type: string): string[] =>
    (symbols.find(({ name }) => name === type)?.declarations ?? []).flatMap(({ kind, def }) =>
      kind !== "interface" && kind !== "class" ? [] : [
        ...[def.extends ?? []].flat().flatMap((parent) => membersOf(parent.repr ?? parent)),
        ...[...def.constructors ?? [], ...def.properties ?? [], ...def.methods ?? []].filter(isPublic)
          .map(({ name, optional }) => optional ? `${name}?` : name),
      ]
    );
  const names = symbols.map(({ name }) => name).sort();
  return { names, members: [...new Set(names.flatMap((name) => membersOf(name).map((part) => `${name}.${part}`)))] };
}
