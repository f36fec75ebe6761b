// The theorem of the paper's appendix: with the first-order viscosity, forward Euler and the lumped mass matrix, each
// new nodal value of a scalar law lies between the old values on the node's patch.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { box, defineScenario, firstOrderViscosity, forwardEuler, noise, type Plugin, rectangle, run } from "alfven";
import { scalarLaw, unstructuredRectangle } from "alfven";
import type { Mesh } from "../../numerics/mesh/mesh.ts";
import { simplexGeometry } from "../../numerics/mesh/simplex.ts";
import { random } from "../numerics/fem/fixtures.ts";

const STEPS = 4, ROUND_OFF = 1e-13, SEED = 20240414;

/** Each component of a flux is a multiple of one of these, given with its derivative. The last three are not convex. */
const SHAPES: Record<string, [f: (q: number) => number, slope: (q: number) => number]> = {
  linear: [(q) => q, () => 1],
  burgers: [(q) => q * q / 2, (q) => q],
  cubic: [(q) => q ** 3 / 3, (q) => q * q],
  sine: [(q) => Math.sin(3 * q), (q) => 3 * Math.cos(3 * q)],
  buckleyLeverett: [(q) => q * q / (q * q + (1 - q) ** 2), (q) => 2 * q * (1 - q) / (q * q + (1 - q) ** 2) ** 2],
};

const between = (low: number, high: number) => fc.nat(1000).map((k) => low + (high - low) * k / 1000);
const component = fc.record({
  shape: fc.constantFrom(...Object.keys(SHAPES)),
  factor: fc.tuple(between(0.1, 2), fc.constantFrom(1, -1)).map(([size, sign]) => size * sign),
});
const problems = (dimension: number) =>
  fc.record({
    cells: fc.integer({ min: 3, max: dimension === 2 ? 9 : 4 }),
    isUnstructured: dimension === 2 ? fc.boolean() : fc.constant(false),
    shake: between(0, 0.45 / dimension),
    stretch: between(0.3, 3),
    seed: fc.nat(1e6),
    // Data of two values leave every node on a bound, and hide the speeds between them from the nodes.
    hasTwoValues: fc.boolean(),
    lowest: between(-1, 0),
    highest: between(0.5, 1.5),
    flux: fc.array(component, { minLength: dimension, maxLength: dimension }),
    givesDerivative: fc.boolean(),
  });
type Problem = ReturnType<typeof problems> extends fc.Arbitrary<infer Value> ? Value : never;

async function meshOf({ cells, isUnstructured, shake, stretch, seed, flux: { length } }: Problem): Promise<Mesh> {
  const x = [0, 1] as const, plane = isUnstructured ? unstructuredRectangle : rectangle;
  const source = length === 2 ? plane({ x, y: x }) : box({ x, y: x, z: x });
  const mesh = await source.build({ nodes: cells, degree: 1, directory: "." });
  const reach = (isUnstructured ? 0.3 : 1) * shake / cells;
  const vertices = mesh.vertices.map((x, i) => (x + reach * random(i, seed)) * (i % length ? 1 : stretch));
  return { ...mesh, vertices };
}

/** The theorem's step limit for a largest speed of 1, from the mesh alone. */
function unitStepLimit({ dimension: d, vertices, cells }: Mesh): number {
  const largest = new Float64Array(vertices.length / d), smallest = largest.map(() => Infinity);
  const gradients = new Float64Array(d * d);
  let steepest = 0;
  for (let at = 0; at < cells.length; at += d + 1) {
    const volume = Math.abs(simplexGeometry(d, vertices, cells, at, gradients, 0));
    const rows = Array.from({ length: d }, (_, k) => [...gradients.subarray(k * d, (k + 1) * d)]);
    const first = rows[0].map((_, axis) => rows.reduce((sum, row) => sum - row[axis], 0));
    steepest = Math.max(steepest, ...[first, ...rows].map((row) => Math.hypot(...row)));
    for (const vertex of cells.subarray(at, at + d + 1)) {
      largest[vertex] = Math.max(largest[vertex], volume);
      smallest[vertex] = Math.min(smallest[vertex], volume);
    }
  }
  const quality = Math.max(...largest.map((volume, vertex) => volume / smallest[vertex]));
  return 1 / ((1 + d * quality) * steepest * quality);
}

/** How far any node gets outside its patch's old values, in steps that are exactly as long as the theorem allows. */
async function worstExcess(problem: Problem, scale: number): Promise<number> {
  const { lowest, highest, flux, seed } = problem, mesh = await meshOf(problem);
  const derivative = (q: number) => flux.map(({ shape, factor }) => factor * SHAPES[shape][1](q));
  const speeds = Array.from(
    { length: 1001 },
    (_, k) => Math.hypot(...derivative(lowest + (highest - lowest) * k / 1e3)),
  );
  const limit = unitStepLimit(mesh) / Math.max(...speeds);
  let excess = 0;
  // It leaves the boundary free, as the theorem does.
  const observer: Plugin = {
    name: "observer",
    role: "boundary",
    covers: "all",
    setup: ({ state, previous, space: { cellNodes, total } }) => ({
      limitStep: () => limit,
      afterStep() {
        const low = previous.data.slice(0, total), high = low.slice(), corners = mesh.dimension + 1;
        for (let at = 0; at < cellNodes.length; at += corners) {
          const nodes = [...cellNodes.subarray(at, at + corners)], values = nodes.map((node) => previous.data[node]);
          for (const i of nodes) [low[i], high[i]] = [Math.min(low[i], ...values), Math.max(high[i], ...values)];
        }
        for (let i = 0; i < total; i++) excess = Math.max(excess, low[i] - state.data[i], state.data[i] - high[i]);
      },
    }),
  };
  const { summary } = await run(defineScenario({
    name: "random",
    mesh: { description: {}, build: () => mesh },
    endTime: STEPS * limit,
    initial(point) {
      const share = (1 + noise(point, seed)) / 2;
      return { q: lowest + (highest - lowest) * (problem.hasTwoValues ? Math.round(share) : share) };
    },
    plugins: [
      scalarLaw({
        flux: (q) => flux.map(({ shape, factor }) => factor * SHAPES[shape][0](q)),
        speed: problem.givesDerivative ? derivative : undefined,
      }),
      firstOrderViscosity({ scale }),
      // The solver's own step limits are lifted, so that the theorem's decides.
      { ...forwardEuler({ mass: "lumped" }), stability: { waves: 1e3, decay: 1e3 } },
      observer,
    ],
  }));
  assert.equal(summary.steps, STEPS);
  return excess;
}

for (const [dimension, cells] of [[2, "triangles"], [3, "tetrahedra"]] as const) {
  Deno.test(`the local maximum principle holds on random ${cells}`, async () => {
    const holds = fc.asyncProperty(problems(dimension), async (problem) => await worstExcess(problem, 1) <= ROUND_OFF);
    await fc.assert(holds, { seed: SEED, numRuns: 40 });
  });

  Deno.test(`it fails on ${cells} with a tenth of the viscosity`, async () => {
    for (const problem of await fc.sample(problems(dimension), { seed: SEED, numRuns: 5 })) {
      if (await worstExcess(problem, 0.1) > 1e-4) return;
    }
    assert.fail("no counterexample was found");
  });
}
