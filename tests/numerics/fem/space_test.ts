import assert from "node:assert/strict";
import { rectangle } from "../../../mod.ts";
import type { Space } from "../../../numerics/fem/space.ts";
import { slicerOf } from "../../../numerics/mesh/slice.ts";
import { serial } from "../../../numerics/parallel/communicator.ts";
import { tuples } from "../mesh/mesh_checks.ts";
import { onThreads } from "../parallel/on_threads.ts";
import { spaces } from "./space_jobs.ts";

const JOBS = import.meta.resolve("./space_jobs.ts");

/** Each cell's nodes, points, places and boundaries, in the whole mesh's numbers. */
function cellsOf(space: Omit<Space, "element">) {
  const { dimension: d, cellCount, cellNodes, cellPoints } = space, size = cellNodes.length / cellCount;
  const [places, points] = [space.coordinates, space.points].map((table) => tuples(table, d));
  const [nodesOf, pointsOf] = [cellNodes, cellPoints].map((table) => tuples(table, size));
  return new Map(Array.from(space.cellIds, (id, cell) => [id, {
    nodes: nodesOf[cell].map((node) => [space.globalIds[node], ...places[node]]),
    points: pointsOf[cell].map((point) => [space.pointIds[point], ...points[point]]),
    faces: space.boundaries.map((
      { name, faces },
    ) => [name, ...faces.filter((face) => Math.floor(face / (d + 1)) === cell).map((face) => face % (d + 1))]),
  }]));
}

for (const [degree, ranks] of [[1, 5], [2, 2], [3, 3], [3, 7]]) {
  Deno.test(`${ranks} ranks make between them the space that one makes, at degree ${degree}`, async () => {
    const parts = await onThreads(ranks, JOBS, spaces, degree);
    for (const [name, whole] of Object.entries(spaces(serial, degree))) {
      const cells = cellsOf(whole), own = parts.map((part) => part[name]);
      const all = (list: (space: typeof whole) => Int32Array) =>
        Int32Array.from(own.flatMap((space) => [...list(space)])).sort();
      assert.deepEqual(all(({ globalIds, owned }) => globalIds.subarray(0, owned)), whole.globalIds.toSorted(), name);
      assert.deepEqual(
        all(({ cellIds, ownedCells }) => cellIds.subarray(0, ownedCells)),
        whole.cellIds.toSorted(),
        name,
      );
      own.forEach((space, rank) => {
        assert.ok(Math.abs(space.owned - whole.owned / ranks) < 1.5, `${name}: ${space.owned} of ${whole.owned}`);
        assert.ok(Math.abs(space.whole.volume / whole.whole.volume - 1) < 1e-14);
        assert.deepEqual({ ...space.whole, volume: 0 }, { ...whole.whole, volume: 0 });
        const mine = new Set(space.globalIds.subarray(0, space.owned));
        const touching = [...cells].filter(([, { nodes }]) => nodes.some(([id]) => mine.has(id)));
        assert.deepEqual(cellsOf(space), new Map(touching), name);
        for (const { rank: other, receiveStart, receiveCount } of space.links) {
          const sent = own[other].links.find((link) => link.rank === rank)!.send.map((node) =>
            own[other].globalIds[node]
          );
          assert.deepEqual(space.globalIds.slice(receiveStart, receiveStart + receiveCount), sent, name);
        }
      });
    }
  });
}

Deno.test("a rank makes its slice of a grid of a billion cells without the rest", () => {
  const request = { nodes: 23_000, degree: 1, directory: "." }, source = rectangle({ x: [0, 1], y: [0, 1] });
  const { cells, vertices, cellCount, vertexCount } = slicerOf(source)!(request, { rank: 99_999, size: 100_000 });
  assert.deepEqual([cellCount, cells.length / 3, vertices.at(-1)], [1_058_000_000, 10_580, 1]);
  assert.ok(cells.includes(vertexCount - 1));
  assert.equal(slicerOf({ ...source, build: (request) => source.build(request) }), undefined);
});
