import assert from "node:assert/strict";
import * as nodePath from "node:path";
import * as nodeUrl from "node:url";
import * as fc from "fast-check";
import { dirname, fileURLToPath, join, pathToFileURL, resolve } from "../../../numerics/support/paths.ts";

const name = fc.constantFrom("", ".", "..", "...", "a", "b.ts", "my results", "50%", "a#b?", "é", "x@1+2");
const path = fc.array(name, { maxLength: 5 }).map((names) => names.join("/"));

Deno.test("paths are joined and resolved as by Node, but for a final slash", () => {
  fc.assert(fc.property(fc.array(path, { maxLength: 3 }), (parts) => {
    assert.equal(join(...parts), nodePath.join(...parts).replace(/(?<=.)\/$/, ""));
    assert.equal(resolve(...parts), nodePath.resolve(...parts));
  }));
});

Deno.test("a path's folder and its URL are Node's", () => {
  fc.assert(fc.property(path, (given) => {
    for (const tidy of [join(given), resolve(given), resolve("/", given)]) {
      assert.equal(dirname(tidy), nodePath.dirname(tidy));
    }
    for (const any of [given, resolve(given)]) {
      const url = nodeUrl.pathToFileURL(any);
      assert.equal(pathToFileURL(any).href, url.href);
      assert.equal(fileURLToPath(url), nodeUrl.fileURLToPath(url));
    }
  }));
  assert.throws(() => fileURLToPath("data:/a"));
});
