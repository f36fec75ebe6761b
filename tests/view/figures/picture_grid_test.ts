import assert from "node:assert/strict";
import { encode } from "fast-png";
import { pictureGrid } from "../../../view/figures/picture_grid.ts";
import { pixelsOf } from "./inspect.ts";

/** A 100 by 60 picture whose bytes repeat `pattern`. */
function panel(channels: number, pattern: number[]): Uint8Array {
  const data = new Uint8Array(6000 * channels).map((_, i) => pattern[i % pattern.length]);
  return encode({ width: 100, height: 60, channels, data });
}

Deno.test("panels go row by row on white, and are never enlarged", async () => {
  const panels = [panel(3, [255, 0, 0]), panel(4, [0, 200, 0, 255]), panel(4, [0, 0, 0, 51])];
  const { width, height, at } = pixelsOf(await pictureGrid(panels, 2));
  assert.deepEqual([width, height], [203, 120]);
  assert.deepEqual(
    [at(0, 0), at(202, 59), at(0, 60), at(150, 90)].join(" "),
    "255,0,0 0,200,0 204,204,204 255,255,255",
  );
});

Deno.test("shrinking averages fine stripes", async () => {
  const { width, height, at } = pixelsOf(await pictureGrid([panel(3, [0, 0, 0, 200, 200, 200])], 3, { width: 25 }));
  assert.deepEqual([width, height, at(7, 7)], [25, 15, [100, 100, 100]]);
});

Deno.test("what is not a figure is refused by its position", async () => {
  await assert.rejects(pictureGrid([panel(3, [0]), new Uint8Array(20)], 2), /cannot use picture 2/);
  await assert.rejects(pictureGrid([], 2), /at least one/);
});
