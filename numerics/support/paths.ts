// What every run needs of node:path and node:url, without the time that loading them takes. Windows still uses them.
import { nodeModule } from "./node_module.ts";

const IS_WINDOWS = Deno.build.os === "windows";
/** An absolute path that reads the same in a URL, which treats "." and ".." in a way of its own. */
const PLAIN_PATH = /^(\/(?!\.\.?(\/|$))[\w.@+-]+)+$/;

/** Without repeated or final slashes, ".", and any ".." that can be taken back. */
function normalised(path: string): string {
  const root = path.startsWith("/") ? "/" : "", names: string[] = [];
  for (const name of path.split("/")) {
    if (name === ".." && names.length > 0 && names.at(-1) !== "..") names.pop();
    else if (name === ".." ? !root : name !== "" && name !== ".") names.push(name);
  }
  return root + names.join("/") || ".";
}

/** The parts as one path. */
export function join(...parts: string[]): string {
  return IS_WINDOWS ? nodeModule("node:path").join(...parts) : normalised(parts.filter(Boolean).join("/"));
}

/** The absolute path that the parts lead to, one after another, from the working directory. */
export function resolve(...parts: string[]): string {
  if (IS_WINDOWS) return nodeModule("node:path").resolve(...parts);
  const start = parts.findLastIndex((part) => part.startsWith("/"));
  return start < 0 ? join(Deno.cwd(), ...parts) : join(...parts.slice(start));
}

/** The folder that holds a file or a folder. */
export function dirname(path: string): string {
  if (IS_WINDOWS) return nodeModule("node:path").dirname(path);
  return path.replace(/(^|\/)[^/]+\/*$/, "") || (path.startsWith("/") ? "/" : ".");
}

/** The path of a file URL. */
export function fileURLToPath(url: string | URL): string {
  const [, path = ""] = /^file:\/\/(.*)/s.exec(new URL(url).href) ?? [];
  return !IS_WINDOWS && PLAIN_PATH.test(path) ? path : nodeModule("node:url").fileURLToPath(url);
}

/** The file URL of a path. */
export function pathToFileURL(path: string): URL {
  return !IS_WINDOWS && PLAIN_PATH.test(path) ? new URL(`file://${path}`) : nodeModule("node:url").pathToFileURL(path);
}

/** The folder of the nearest module on the stack besides this one and `callee`, or else the working one. */
export function callerDirectory(callee: string): string {
  const files = new Error().stack?.match(/file:\/\/.*?(?=:\d+:\d+\)?$)/gm) ?? [];
  const caller = files.find((file) => file !== import.meta.url && file !== callee);
  return caller ? dirname(fileURLToPath(caller)) : Deno.cwd();
}
