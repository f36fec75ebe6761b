import { dirname, join } from "node:path";
import { InputError } from "alfven";
import type { Findings } from "./case.ts";
import { paragraph } from "./markdown.ts";

const IMAGES = "images/verification";

/** A document's text before and after the part that one case writes. The markers stay with them. */
export function splitAtSection(path: string, name: string): [before: string, after: string] {
  const text = Deno.readTextFileSync(path), begin = `<!-- begin ${name} -->`, end = `<!-- end ${name} -->`;
  const from = text.indexOf(begin), to = text.indexOf(end, from);
  if (from < 0 || to < 0) throw new InputError(`${path} has no place for ${name}. Add the lines ${begin} and ${end}.`);
  return [text.slice(0, from + begin.length), text.slice(to)];
}

/** Replaces one case's part of the document, and its figures. The rest stays as it is. */
export function writeSection(path: string, name: string, { criteria, parts }: Findings): void {
  const [before, after] = splitAtSection(path, name);
  const missed = criteria.filter(({ isMet }) => !isMet).map(({ what, measured }) => `${what}: ${measured}`);
  const alarm = missed.length > 0 ? [paragraph(`**This run is worse than it should be.** ${missed.join("; ")}.`)] : [];
  Deno.mkdirSync(join(dirname(path), IMAGES), { recursive: true });
  const blocks = parts.flatMap((part) => {
    if (typeof part === "string") return part.startsWith("|") ? part : paragraph(part);
    const file = `${IMAGES}/${part.name}.png`;
    Deno.writeFileSync(join(dirname(path), file), part.png);
    return [paragraph(part.caption), `![${part.name}](${file})`];
  });
  Deno.writeTextFileSync(path, [before, ...alarm, ...blocks, after].join("\n\n"));
}
