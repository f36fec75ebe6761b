import { readdir, readFile } from "node:fs/promises";
import { dirname, extname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** The viewer as one script. */
export interface ViewerBundle {
  /** JavaScript that is safe inside a script element. */
  readonly script: string;
  /** The licence notices of the libraries in it. */
  readonly licences: string;
}

let bundle: Promise<ViewerBundle> | undefined;

/** Bundles the viewer from its sources, once a process. Needs the permissions read, env and run (for esbuild). */
export function viewerBundle(): Promise<ViewerBundle> {
  return bundle ??= build();
}

async function build(): Promise<ViewerBundle> {
  const esbuild = await import("esbuild");
  // An installed copy has been compiled, so its viewer is .js like this module.
  const thisFile = fileURLToPath(import.meta.url), folder = dirname(thisFile);
  // Where only esbuild may be run, Deno refuses to pass it the loader's variables, which clusters set. It needs none.
  const hidden = Object.entries(Deno.env.toObject()).filter(([name]) => /^(LD|DYLD)_/i.test(name));
  try {
    for (const [name] of hidden) Deno.env.delete(name);
    const { outputFiles, metafile } = await esbuild.build({
      absWorkingDir: folder,
      entryPoints: [join(folder, "viewer", "main" + extname(thisFile))],
      bundle: true,
      minify: true,
      format: "iife",
      target: "es2022",
      tsconfigRaw: {},
      metafile: true,
      write: false,
      logLevel: "silent",
    });
    const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs);
    const bundled = inputs.filter(([, input]) => input.bytesInOutput > 0).map(([path]) => resolve(folder, path));
    // esbuild escapes "</script" but not "<!--", after which a parser can miss the end of the element.
    return { script: outputFiles[0].text.replaceAll("<!--", "\\x3C!--"), licences: await licencesOf(bundled) };
  } finally {
    for (const [name, value] of hidden) Deno.env.set(name, value);
    await esbuild.stop();
  }
}

async function licencesOf(files: readonly string[]): Promise<string> {
  const packageFolder = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/;
  const folders = new Set(files.flatMap((file) => file.match(packageFolder) ?? []));
  // Once installed, this project is in node_modules too.
  folders.delete(fileURLToPath(import.meta.url).match(packageFolder)?.[0] ?? "");
  const namesByNotice = new Map<string, Set<string>>();
  for (const folder of [...folders].sort()) {
    const { name } = JSON.parse(await readFile(join(folder, "package.json"), "utf8"));
    const notice = await noticeIn(folder);
    namesByNotice.set(notice, (namesByNotice.get(notice) ?? new Set<string>()).add(name));
  }
  return [...namesByNotice].map(([notice, names]) => `== ${[...names].join(", ")} ==\n\n${notice}`).join("\n\n");
}

async function noticeIn(folder: string): Promise<string> {
  const names = (await readdir(folder)).sort();
  const licenceFile = names.find((name) => /^licen[cs]e/i.test(name));
  if (licenceFile) return (await readFile(join(folder, licenceFile), "utf8")).trim();
  // A few packages have their notice only at the end of their README.
  const readme = names.find((name) => /^readme/i.test(name));
  const section = readme && (await readFile(join(folder, readme), "utf8")).match(/^#* *licen[cs]e\b[^]*/im);
  if (!section) throw new Error(`The report's viewer bundles ${folder}, which has no licence notice.`);
  return section[0].trim();
}
