// Runs each page's TypeScript, shell and Python blocks in order, in a folder outside the checkout. A block marked "ignore" is a
// long run, or needs a cluster or a new machine.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { ALFVEN, endingOf, start } from "../cli/alfven.ts";

const ROOT = join(import.meta.dirname!, "../.."), CONFIG = join(ROOT, "deno.json");
const DOCS = [...Deno.readDirSync(join(ROOT, "docs"))].filter(({ name }) => name.endsWith(".md"));
const PAGES = ["README.md", ...DOCS.map(({ name }) => `docs/${name}`)];
const textOf = (page: string) => Deno.readTextFileSync(join(ROOT, page));

function blocksOf(page: string) {
  return [...textOf(page).matchAll(/^```(ts|sh|python)\n([^]*?)^```/gm)].map(([, kind, code], index) => (
    { kind, code, file: code.match(/^\/\/ (\S+\.ts)\n/)?.[1] ?? `block_${index}.ts` }
  ));
}

async function succeeds(program: string, args: string[], cwd: string) {
  // A task starts relative paths at INIT_CWD, which the task that runs these tests has set to the checkout.
  const { code, stdout, stderr } = await endingOf(start(program, args, cwd, { INIT_CWD: cwd }));
  assert.equal(code, 0, `${args.at(-1)}\n${stdout}\n${stderr}`);
}

const quoted = (words: readonly string[]) => words.map((word) => `'${word}'`).join(" ");
const COMMANDS = `set -e
alfven() { ${quoted([Deno.execPath(), ...ALFVEN])} "$@"; }
deno() { shift; ${quoted([Deno.execPath(), "task", "--config", CONFIG])} "$@"; }
`;

for (const page of PAGES.filter((page) => blocksOf(page).length > 0)) {
  Deno.test(`the code blocks of ${page} run`, async () => {
    const cwd = await Deno.makeTempDir();
    try {
      for (const { kind, code, file } of blocksOf(page)) {
        if (kind === "sh") await succeeds("bash", ["-c", COMMANDS + code], cwd);
        else if (kind === "python") await succeeds("/usr/bin/python3", ["-c", code], cwd);
        else {
          await Deno.writeTextFile(join(cwd, file), code);
          await succeeds(Deno.execPath(), ["run", "-A", "--config", CONFIG, file], cwd);
        }
      }
    } finally {
      await Deno.remove(cwd, { recursive: true });
    }
  });
}

Deno.test("every TypeScript block type-checks", async () => {
  const cwd = await Deno.makeTempDir(), blocks = PAGES.flatMap(blocksOf).filter(({ kind }) => kind === "ts");
  try {
    assert.ok(blocks.length > 5);
    blocks.forEach(({ code }, index) => Deno.writeTextFileSync(join(cwd, `${index}.ts`), code));
    await succeeds(Deno.execPath(), ["check", "--config", CONFIG, ...blocks.map((_, index) => `${index}.ts`)], cwd);
  } finally {
    await Deno.remove(cwd, { recursive: true });
  }
});

Deno.test("every link to a file leads to one", () => {
  for (const page of PAGES) {
    for (const [, target] of textOf(page).matchAll(/\]\((?!https?:)([^)#]+)[^)]*\)/g)) {
      assert.ok(existsSync(join(ROOT, dirname(page), target)), `${page} links to ${target}`);
    }
  }
});
