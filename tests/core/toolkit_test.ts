import assert from "node:assert/strict";
import {
  boundaryFaces,
  box,
  defineScenario,
  dirichlet,
  forEachPoint,
  gradientFlux,
  integrate,
  interval,
  none,
  rectangle,
  run,
  sampler,
  scalarLaw,
  unstructuredRectangle,
} from "alfven";
import { NodeSet } from "../../numerics/linalg/field.ts";
import { assertClose } from "../numerics/fem/fixtures.ts";
import { CASES, figuresOf } from "../scenarios/pinned.ts";

const UNIT = [0, 1] as const, still = scalarLaw({ flux: () => [0, 0, 0], speed: () => 1 });
const MESHES = [interval({ x: UNIT }), unstructuredRectangle({ x: UNIT, y: UNIT }), box({ x: UNIT, y: UNIT, z: UNIT })];

/** Lets `look` see a simulation whose state is the function `q`. */
async function lookAt(mesh, degree, q, look): Promise<void> {
  const looker = { name: "looker", role: "physics", setup: (sim) => ({ start: () => look(sim) }) };
  const plugins = [still, none("limiter"), dirichlet({ on: "all" }), looker];
  await run(
    defineScenario({
      name: "look",
      mesh,
      nodes: 6,
      degree,
      endTime: 1e-6,
      initial: (point) => ({ q: q(point) }),
      plugins,
    }),
  );
}

Deno.test("quadrature, totals and samples are exact for a polynomial of the elements' degree", async () => {
  for (const mesh of MESHES) {
    for (const degree of [1, 2, 3]) {
      await lookAt(mesh, degree, ({ x }) => x ** degree, (sim) => {
        const { operators, state: { data: q }, space: { dimension: d } } = sim, sums = [0, 0, 0];
        const sumOver = (nodes, factor) => [...nodes].reduce((sum, node, a) => sum + q[node] * factor(a), 0);
        forEachPoint(operators, { degree: degree + 1 }, ({ nodes, basis, slope, weight, x }) => {
          sums[0] += weight * x * sumOver(nodes, (a) => basis[a]);
          sums[1] += weight * sumOver(nodes, (a) => slope(a, 0));
        });
        forEachPoint(
          operators,
          { degree, faces: boundaryFaces(operators, "all") },
          ({ nodes, basis, weight, normal }) => {
            sums[2] += weight * normal[0] * sumOver(nodes, (a) => basis[a]);
          },
        );
        assertClose([...sums, integrate(sim, (u, at) => u[at])], [1 / (degree + 2), 1, 1, 1 / (degree + 1)], 1e-12);
        const places = [0.37, 1].flatMap((x) => [x, 0.21, 0].slice(0, d));
        assertClose(sampler(sim, places)(), [0.37 ** degree, 1], 1e-12);
        assert.throws(() => sampler(sim, Array(d).fill(2)), /Point 1, .* is outside the mesh/);
      });
    }
  }
});

Deno.test("a user's diffusion, here along x alone, converges at full order between held values", async () => {
  const kappa = 0.05, exact = ({ x, y, t = 0 }) => ({ q: Math.exp(-9 * kappa * t) * Math.sin(3 * x + 2 * y) });
  const alongX = {
    name: "along-x",
    role: "physics",
    setup: (sim) =>
      gradientFlux(sim, {
        uses: ["q"],
        changes: ["q"],
        flux: (_, gradient, flux) => void (flux.q[0] = -kappa * gradient.q[0]),
        stepping: "explicit",
        diffusivity: () => kappa,
      }),
  };
  const plugins = [still, none("viscosity"), none("limiter"), alongX, dirichlet({ on: "all", values: exact })];
  const scenario = defineScenario({
    name: "heat",
    mesh: rectangle({ x: UNIT, y: UNIT }),
    endTime: 0.1,
    initial: exact,
    exact,
    plugins,
  });
  for (const degree of [1, 2, 3]) {
    const [coarse, fine] = [await run(scenario, { degree, nodes: 12 }), await run(scenario, { degree, nodes: 24 })];
    const rate = Math.log2(coarse.summary.errors!.q.L2 / fine.summary.errors!.q.L2);
    assert.ok(rate > degree + 0.7, `degree ${degree}: ${rate}`);
  }
});

Deno.test("borrowed fields are distinct while they are out, and are used again", async () => {
  await lookAt(MESHES[0], 1, () => 1, (sim) => {
    const seen = new Set();
    for (let round = 0; round < 3; round++) {
      using a = sim.borrow(), b = sim.borrow();
      assert.notEqual(a, b);
      seen.add(a).add(b);
    }
    assert.equal(seen.size, 2);
  });
});

Deno.test("nothing relies on what work space held before it was borrowed, or holds after it is back", async () => {
  const labels = ["jet, degree 3", "cylinder, cleaning glm degree 2", "duct, degree 2", "rotation", "blast-3d"];
  const figures = async () => {
    const all = [];
    for (const label of labels) all.push(figuresOf(await run(CASES[label][0], { ...CASES[label][1], threads: 1 })));
    return all;
  };
  const clean = await figures(), { borrow } = NodeSet.prototype, wrapped = new WeakSet();
  const spoil = ({ data, stride, width }) => data.forEach((_, at) => at % stride < width && (data[at] = NaN));
  NodeSet.prototype.borrow = function (width) {
    const field = borrow.call(this, width), giveBack = field[Symbol.dispose];
    if (!wrapped.has(field)) field[Symbol.dispose] = () => (spoil(field), giveBack());
    wrapped.add(field);
    spoil(field);
    return field;
  };
  try {
    assert.deepEqual(await figures(), clean);
  } finally {
    NodeSet.prototype.borrow = borrow;
  }
});
