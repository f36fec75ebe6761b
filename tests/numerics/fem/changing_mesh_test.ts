import assert from "node:assert/strict";
import { compressibleEuler, defineScenario, type MeshSource, run } from "alfven";
import { Cache } from "../../../numerics/support/recall.ts";
import { operatorsOn, random, unitMesh } from "./fixtures.ts";

/** The keys of all the kernels and other results that a run on these meshes, one after another, asks for. */
async function keysOfRun(degree: number, [nodes, ...later]: number[]): Promise<Set<string>> {
  const scenario = defineScenario({
    name: "changing",
    mesh: unitMesh(2, true),
    endTime: 0.002,
    initial: ({ x, y }) => ({ rho: 1, u: [0, 0], p: Math.hypot(x - 0.5, y - 0.5) < 0.2 ? 100 : 0.01 }),
    plugins: [compressibleEuler(), {
      name: "changer",
      role: "physics",
      setup: (sim) => ({ remesh: () => sim.step > 0 && later.length > 0 ? { nodes: later.shift() } : undefined }),
    }],
  });
  const { get } = Cache.prototype, keys = new Set<string>();
  Cache.prototype.get = function (key, make) {
    keys.add(key);
    return get.call(this, key, make);
  };
  try {
    await run(scenario, { nodes, degree, cfl: 0.5, threads: 1, output: [] });
  } finally {
    Cache.prototype.get = get;
  }
  assert.equal(later.length, 0);
  return keys;
}

Deno.test("similar meshes need no kernels or recalled results of their own", async () => {
  for (const degree of [1, 3]) {
    const known = await keysOfRun(degree, [96, 102]), others = await keysOfRun(degree, [108, 114]);
    assert.deepEqual([...others.difference(known)].map((key) => key.slice(0, 200)), [], `degree ${degree}`);
  }
});

Deno.test("congruent patches share their rows, however small they are and however they are numbered", async () => {
  const grid = unitMesh(2);
  const source: MeshSource = {
    ...grid,
    async build(request) {
      const mesh = await grid.build(request), count = mesh.vertices.length / 2;
      const order = [...Array(count).keys()].sort((a, b) => random(a) - random(b)), numbers = new Int32Array(count);
      order.forEach((vertex, k) => numbers[vertex] = k);
      const graded = mesh.vertices.map((x) => x < 0.5 ? x : 0.5 + 64 * (x - 0.5));
      return {
        ...mesh,
        vertices: graded.map((_, k) => graded[2 * order[k >> 1] + k % 2]),
        cells: mesh.cells.map((vertex) => numbers[vertex]),
        boundaries: [],
      };
    },
  };
  const { mass, derivative } = await operatorsOn(source, 64, 1);
  // Along each axis: two ends, the joint, and two sizes with two ways to cut a square.
  for (const { values } of [mass, ...derivative]) assert.ok(values.length <= 7 * 7 * 9, String(values.length));
});
