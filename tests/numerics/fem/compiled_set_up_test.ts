import assert from "node:assert/strict";
import { nodalNormals } from "../../../numerics/fem/boundary.ts";
import { smoothMetricForm } from "../../../numerics/fem/cell_metric.ts";
import { EdgeGraph } from "../../../numerics/fem/edge_graph.ts";
import { JumpDamper } from "../../../numerics/fem/gradient_jumps.ts";
import { Operators } from "../../../numerics/fem/operators.ts";
import { PoissonSolver } from "../../../numerics/fem/poisson.ts";
import { buildSpace } from "../../../numerics/fem/space.ts";
import { hostLoopsIn } from "../../../numerics/kernels/compiled.ts";
import { Heap } from "../../../numerics/kernels/heap.ts";
import { Field } from "../../../numerics/linalg/field.ts";
import type { MeshSource } from "../../../numerics/mesh/mesh.ts";
import { asSlice } from "../../../numerics/mesh/slice.ts";
import { unstructuredRectangle } from "../../../numerics/mesh/unstructured.ts";
import { serial } from "../../../numerics/parallel/communicator.ts";
import { InputError } from "../../../numerics/support/errors.ts";
import { KINDS, random, shaken, unitMesh } from "./fixtures.ts";

/** Enough for every loop over the nodes to be compiled. */
const NODES = [4200, 72, 18];

/** Something of everything that set-up builds. */
async function setUp(source: MeshSource, nodes: number, degree: number, isCompiled: boolean): Promise<unknown> {
  const heap = await Heap.create();
  hostLoopsIn(isCompiled ? heap : undefined);
  try {
    const mesh = await source.build({ nodes, degree, directory: "." });
    const { element, ...space } = buildSpace(asSlice(mesh), degree, serial);
    const operators = new Operators({ ...space, element }, heap, serial), { patches } = operators;
    const [x, y] = [0, 1].map(() => new Field(operators.nodes, 1));
    x.data.forEach((_, node) => x.data[node] = random(node));
    const matrices = [
      operators.mass,
      operators.roughInverseMass,
      ...operators.derivative,
      patches.mean(),
      patches.bulge(),
    ];
    const products = matrices.map((matrix) => (matrix.multiply(y, x), y.data.slice()));
    new JumpDamper(operators).damp(x, 0.1, y);
    new PoissonSolver(operators).solve(y, x, 2);
    return {
      space,
      products,
      solution: y.data.slice(),
      edges: { ...new EdgeGraph(operators) },
      irregularity: patches.irregularity().data.slice(),
      normals: nodalNormals(operators, Int32Array.of(0, 1)),
      stiffening: space.dimension > 1 && smoothMetricForm(operators).stiffening,
    };
  } finally {
    hostLoopsIn(undefined);
  }
}

async function assertSameBits(source: MeshSource, nodes: number, degree: number): Promise<void> {
  assert.deepEqual(await setUp(source, nodes, degree, true), await setUp(source, nodes, degree, false));
}

for (const { dimension, degree } of KINDS) {
  Deno.test(`compiling set-up's loops changes no bit in ${dimension}D at degree ${degree}`, () =>
    assertSameBits(
      degree === 2 ? unitMesh(dimension, true) : shaken(unitMesh(dimension)),
      NODES[dimension - 1],
      degree,
    ));
}

Deno.test("compiling set-up's loops changes no bit of an unstructured mesh", () => {
  const holes = [{ center: [0.4, 0.5] as const, radius: 0.1, refinement: 2 }];
  return assertSameBits(unstructuredRectangle({ x: [0, 1], y: [0, 1], periodic: ["y"], holes }), 60, 1);
});

Deno.test("a cell with a vertex that the mesh lacks is refused before a compiled loop can follow it", async () => {
  for (const vertex of [-1, 2 ** 30]) {
    const source = unitMesh(2);
    const build: MeshSource["build"] = async (request) => {
      const mesh = await source.build(request);
      return { ...mesh, cells: mesh.cells.with(3000, vertex) };
    };
    await assert.rejects(
      setUp({ ...source, build }, 72, 1, true),
      (error) => error instanceof InputError && /Cell 1001 /.test(error.message),
    );
  }
});
