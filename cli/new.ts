import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { type Role, ROLES } from "../core/roles.ts";
import { OWN_EXTENSION } from "../driver/modules.ts";
import { InputError, messageOf, unknownName } from "../numerics/support/errors.ts";
import { defaultName, SWAPPABLE_ROLES, type SwappableRole } from "../plugins/catalogue.ts";
import type { Command } from "./command.ts";
import { HOME, PROGRAM } from "./invocation.ts";
import { shellWord, shortPath } from "./text.ts";

/** "my-wall" as a function's name. The role comes last, which also keeps it from being a reserved word. */
function identifierOf(name: string, role: string): string {
  const words = name.toLowerCase().split(/[-_]+/).filter((word) => word && word !== role);
  return [...words.length > 0 ? words : ["my"], role]
    .map((word, k) => k > 0 ? word[0].toUpperCase() + word.slice(1) : word).join("");
}

function nextStep(role: Role | undefined, path: string, identifier: string): string {
  const word = shellWord(path);
  if (role === undefined) return `Run it: ${PROGRAM} run ${word}`;
  if (role === "output") return `Try it: ${PROGRAM} run orszag-tang --nodes 60 --output ${word}`;
  const builtIn = SWAPPABLE_ROLES.includes(role as SwappableRole) && defaultName(role as SwappableRole);
  if (role === "indicator") {
    return `Try it: ${PROGRAM} compare sedov --nodes 32 --adapt 2 --indicator ${builtIn},${word}`;
  }
  if (builtIn) return `Try it: ${PROGRAM} compare orszag-tang --nodes 60 --${role} ${builtIn},${word}`;
  return `In a scenario, write: import ${identifier} from "./${
    basename(path)
  }";\nThen put ${identifier}() among its plugins.`;
}

function* upFrom(folder: string): Generator<string> {
  yield folder;
  if (dirname(folder) !== folder) yield* upFrom(dirname(folder));
}

/** A run finds "alfven" anywhere, but an editor does not. Says what makes it, if anything is lacking. */
function editorAdvice(folder: string): string | undefined {
  const above = [...upFrom(folder)];
  if (above.some((parent) => existsSync(join(parent, "node_modules", "alfven")))) return;
  if (OWN_EXTENSION !== ".ts") return `For types in an editor, run this in that folder: npm install ${dirname(HOME)}`;
  if (above.includes(HOME)) return;
  const configuration = join(HOME, "deno.json");
  return `For types, set your editor's "deno.config" to ${configuration}, and give deno check that file as --config.`;
}

export default {
  operands: ["NAME"],
  flags: { plugin: { value: "ROLE", about: `a plugin, not a scenario: ${ROLES.join(", ")}` } },
  examples: ["hot-spot", "--plugin viscosity my-viscosity"],
  execute([given], { plugin }) {
    const role = plugin as Role | undefined, name = basename(given).replace(/\.ts$/, "");
    if (role !== undefined && !ROLES.includes(role)) throw unknownName("role", role, ROLES);
    if (!/^\p{L}[\p{L}\d_-]*$/u.test(name)) {
      throw new InputError(`"${name}" cannot be a name. Start with a letter, and go on with letters, digits, - and _.`);
    }
    const file = resolve(dirname(given), `${name}.ts`), identifier = identifierOf(name, role ?? "scenario");
    const source = Deno.readTextFileSync(join(import.meta.dirname!, "templates", `${role ?? "scenario"}.ts`))
      .replace(/my-name|myName/g, (mark) => mark === "myName" ? identifier : name);
    if (existsSync(file)) throw new InputError(`${shortPath(file)} exists already. Choose another name.`);
    try {
      Deno.mkdirSync(dirname(file), { recursive: true });
      Deno.writeTextFileSync(file, source, { createNew: true });
    } catch (error) {
      throw new InputError(`Cannot write ${file}: ${messageOf(error)}`);
    }
    const lines = [
      `Wrote ${shortPath(file)}`,
      nextStep(role, shortPath(file), identifier),
      editorAdvice(dirname(file)),
    ];
    console.log(lines.filter(Boolean).join("\n"));
    return 0;
  },
} satisfies Command;
