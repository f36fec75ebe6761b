import assert from "node:assert/strict";
import * as nodePath from "node:path";
import * as nodeUrl from "node:url";
import { dirname, fileURLToPath, join, pathToFileURL, resolve } from "../../../numerics/support/paths.ts";

const NAMES = ["", ".", "..", "...", "a", "b.ts", "my results", "50%", "a#b?", "é", "x@1+2"];

/** Every path of up to so many names. */
const pathsOf = (most) =>
  most === 1 ? NAMES : [...NAMES, ...pathsOf(most - 1).flatMap((path) => NAMES.map((name) => `${path}/${name}`))];

Deno.test("paths are joined and resolved as by Node, but for a final slash", () => {
  const pairs = pathsOf(2).flatMap((first) => pathsOf(2).map((second) => [first, second]));
  for (const parts of [[], ...pathsOf(3).map((path) => [path]), ...pairs, ["/a", "../..", "b"], ["a", "/b", "c/"]]) {
    assert.equal(join(...parts), nodePath.join(...parts).replace(/(?<=.)\/$/, ""));
    assert.equal(resolve(...parts), nodePath.resolve(...parts));
  }
});

Deno.test("a path's folder and its URL are Node's", () => {
  for (const given of pathsOf(4)) {
    for (const tidy of [join(given), resolve(given), resolve("/", given)]) {
      assert.equal(dirname(tidy), nodePath.dirname(tidy));
    }
    for (const any of [given, resolve(given)]) {
      const url = nodeUrl.pathToFileURL(any);
      assert.equal(pathToFileURL(any).href, url.href);
      assert.equal(fileURLToPath(url), nodeUrl.fileURLToPath(url));
    }
  }
  assert.throws(() => fileURLToPath("data:/a"));
});
