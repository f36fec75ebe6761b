import assert from "node:assert/strict";
import {
  boundaryCondition,
  compressibleEuler,
  dirichlet,
  glmCleaning,
  idealMhd,
  resistivity,
  shearViscosity,
  slipWall,
  unstructuredRectangle,
} from "alfven";
import { assertBelow, bump, cube, deviation, line, solve, square, UNIT } from "./set_ups.ts";

const holding = (constrain, more = {}) => boundaryCondition({ name: "mine", on: "all", constrain, ...more });
const holed = unstructuredRectangle({ x: UNIT.x, y: UNIT.y, holes: [{ center: [0.7, 0.3], radius: 0.15 }] });
const MESHES = [[line, 1, 24], [holed, 2, 18], [cube, 3, 6]] as const;
const stirred = (d) => (point) => ({ rho: 1, u: [0, 0, 0], p: 1 + 3 * bump(point, d), B: [0.3, 0.4, 0.1] });
const apart = (a, b) =>
  Math.max(
    ...Object.keys(a.fields).flatMap((name) =>
      [...a.fields[name].data].map((value, i) => Math.abs(value - b.fields[name].data[i]))
    ),
  );

for (const [mesh, d, nodes] of MESHES) {
  Deno.test(`a constraint gives what the built-in conditions do, with GLM and diffusion, in ${d}D`, async () => {
    const physics = [
      idealMhd({ components: 3 }),
      shearViscosity({ mu: 0.01 }),
      resistivity({ eta: 0.01 }),
      glmCleaning(),
    ];
    const values = ({ t }) => ({ u: [0, t, 0], B: [0.3, 0.4, 0.1] });
    const pairs = [
      [dirichlet({ on: "all", values }), holding(values)],
      [slipWall({ on: "all" }), holding(() => ({ m: { normal: 0 } }), { kind: "wall" })],
    ];
    for (const degree of [1, 2, 3]) {
      for (const pair of pairs) {
        const [a, b] = await Promise.all(
          pair.map((side) => solve(mesh, stirred(d), [...physics, side], { nodes, degree, endTime: 0.03 })),
        );
        assertBelow(apart(a, b), 1e-10, `degree ${degree}, the difference from ${pair[0].name}`);
      }
    }
  });

  Deno.test(`a wall that holds the momentum keeps mass and energy through a jump of 1000, in ${d}D`, async () => {
    const initial = ({ x }) => ({ rho: x < 0.5 ? 1 : 1e-3, u: [0, 0, 0], p: x < 0.5 ? 1 : 1e-3 });
    for (const degree of [1, 2, 3]) {
      const plugins = [
        compressibleEuler({ components: 3 }),
        shearViscosity({ mu: 1e-6 }),
        holding({ m: 0 }, { kind: "wall" }),
      ];
      const result = await solve(mesh, initial, plugins, { nodes, degree, endTime: 0.2 }),
        { drift, min } = result.summary;
      assertBelow(Math.max(drift.mass, drift.energy), 1e-12, `degree ${degree}, the drift`);
      assert.ok(min.rho > 0 && min.p > 0);
      assertBelow(deviation(result, ({ x }) => x % 1 === 0 ? { u: [0, 0, 0] } : undefined), 1e-14);
    }
  });
}

Deno.test("a constraint sees the normal and the state, and may hold single components", async () => {
  const constrain = ({ normal: [nx] }, { rho }) => ({ p: 2 * rho, ux: -0.1 * nx });
  const result = await solve(line, () => ({ rho: 1, u: [0, 0.5], p: 2 }), [compressibleEuler(), holding(constrain)], {
    nodes: 40,
    endTime: 0.1,
  });
  const { rho, p, u } = result.fields, ends = [...rho.data.keys()].filter((i) => result.points.get(i, 0) % 1 === 0);
  assert.equal(ends.length, 2);
  for (const i of ends) {
    assert.ok(rho.get(i) > 1.01);
    assertBelow(
      Math.abs(p.get(i) / rho.get(i) - 2) + Math.abs(u.get(i, 0) - (result.points.get(i, 0) ? -0.1 : 0.1)),
      1e-13,
    );
    assertBelow(Math.abs(u.get(i, 1) - 0.5), 1e-3);
  }
});

Deno.test("a normal part lets exactly its flux in, corners included", async () => {
  const plugins = [compressibleEuler(), holding(() => ({ m: { normal: -0.05 } }))];
  for (const degree of [1, 2, 3]) {
    const { summary } = await solve(square, () => ({ rho: 1, u: [0, 0], p: 1 }), plugins, {
      nodes: 12,
      degree,
      endTime: 0.1,
    });
    assertBelow(Math.abs(summary.drift.mass / (4 * 0.05 * 0.1) - 1), 1e-6, `degree ${degree}`);
  }
});

Deno.test("a constraint that cannot be kept is refused with its plugin, its place and the cure", async () => {
  const attempt = (constrain) =>
    solve(line, () => ({ rho: 1, u: [0, 0], p: 1 }), [compressibleEuler(), holding(constrain)], {
      nodes: 8,
      endTime: 0.1,
    });
  const refusals = [
    [{ rh0: 1 }, /"mine", in setup: the constraint is wrong. Unknown variable "rh0". Did you mean "rho"/],
    [() => ({ u: [0, 0, 0] }), /at x = \d, t = 0, is wrong. It has u = \[0, 0, 0\], which must be a list of 2/],
    [{ u: 1 }, /a list of 2 finite numbers, 0, or \{ normal: number \}/],
    [{ u: { norml: 0 } }, /\{ normal: number \}/],
    [{ p: -1 }, /a number above 0/],
    [() => {}, /must be an object of variables/],
    [({ t }) => ({ p: t > 0.05 ? NaN : 1 }), /in afterStage.*t = 0.\d+, is wrong. It has p = NaN/],
    [({ t }) => t > 0.05 ? { p: 1 } : { u: 0 }, /holds other things at t = .* Only their values may change/],
    [({ absent }) => absent.value, /threw: Cannot read/],
  ];
  for (const [constrain, message] of refusals) await assert.rejects(attempt(constrain), message);
  assert.throws(() => boundaryCondition({ name: "mine", on: "all" }), /needs "constrain" or "prepare"/);
  assert.throws(() => holding({}, { kind: "wal" }), /"kind" must be one of/);
});
