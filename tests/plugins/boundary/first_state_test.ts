import assert from "node:assert/strict";
import { compressibleEuler, conductingWall, dirichlet, fixedField, idealMhd, outflow, slipWall } from "../../../mod.ts";
import { type Plugin, type Point, rectangle, unstructuredRectangle } from "../../../mod.ts";
import { annulus, assertBelow, bump, cube, deviation, line, solve, square, UNIT } from "./set_ups.ts";

const { cos, PI, sin } = Math, BRIEFLY = { nodes: 6, endTime: 1e-3 };
const walls = [idealMhd({ components: 3 }), slipWall({ on: "all" })];
const frozen = conductingWall({ on: "all", normalField: "frozen" });
const threaded = { rho: 1, u: [0, 0, 0], p: 1, B: [0.8, 0.5, 0.3] };

for (const [d, mesh] of [[1, line], [2, square], [3, cube]] as const) {
  Deno.test(`a conductor that erases a field warns, in ${d}D`, async () => {
    const warningsWith = async (plugin: Plugin) =>
      (await solve(mesh, () => threaded, [...walls, plugin], BRIEFLY)).summary.warnings.join();
    assert.match(
      await warningsWith(conductingWall({ on: "all" })),
      /conducting-wall changes the initial B from \(0.8, 0.5, 0.3\) to \(0, .* at .*normalField: "frozen".*suddenStart/,
    );
    assert.equal(await warningsWith(conductingWall({ on: "all", suddenStart: true })), "");
    assert.equal(await warningsWith(frozen), "");
  });

  for (const degree of [1, 2, 3]) {
    Deno.test(`a frozen conductor keeps a field, the mass and the energy: ${d}D, degree ${degree}`, async () => {
      const options = { nodes: [24, 12, 6][d - 1], degree, endTime: 0.3 };
      assertBelow(deviation(await solve(mesh, () => threaded, [...walls, frozen], options), () => threaded), 1e-10);
      const pulse = (point: Point) => ({ ...threaded, p: 1 + bump(point, d) });
      const result = await solve(mesh, pulse, [...walls, frozen], options), { drift } = result.summary;
      assertBelow(drift.mass, 1e-12, "the drift of mass");
      // Cleaning moves energy along the field, and so through a wall that it threads.
      const uncleaned = await solve(mesh, pulse, [...walls, frozen], { ...options, cleaning: "none" });
      assertBelow(uncleaned.summary.drift.energy, 1e-12, "the drift of energy");
      assertBelow(deviation(result, ({ x }) => x === 0 ? { u: [0, 0, 0], B: [0.8] } : undefined), 1e-12);
    });
  }
}

Deno.test("an Alfven wave stands between frozen conductors, at the order of the elements", async () => {
  const size = 1e-5, mesh = rectangle({ x: UNIT.x, y: UNIT.y, periodic: ["x"] });
  const wave = (t: number) => ({ y }: Point) => ({
    u: [size * sin(PI * y) * cos(PI * t), 0, 0],
    B: [size * cos(PI * y) * sin(PI * t), 1, 0],
  });
  for (const [degree, leastRate] of [[1, 1.7], [2, 1.9], [3, 3]]) {
    const errors = [];
    for (const nodes of [12, 24]) {
      const initial = (point: Point) => ({ rho: 1, p: 1, ...wave(0)(point) });
      const result = await solve(mesh, initial, [...walls, frozen], { nodes, degree, endTime: 1.3 });
      errors.push(deviation(result, wave(1.3)) / size);
    }
    assert.ok(Math.log2(errors[0] / errors[1]) > leastRate && errors[1] < 0.01, `degree ${degree}: ${errors}`);
  }
});

Deno.test("a faint wave does not grow beside a frozen conductor, nor where it meets other conditions", async () => {
  const initial = (point: Point) => ({ ...threaded, u: [0, 1e-6 * bump(point, 2, 80), 0] });
  const mesh = unstructuredRectangle({ x: UNIT.x, y: UNIT.y }),
    bottom = conductingWall({ on: "bottom", normalField: "frozen" });
  const mixed = [walls[0], slipWall({ on: ["bottom", "left"] }), dirichlet({ on: ["top", "right"] }), bottom];
  for (const degree of [1, 2, 3]) {
    for (const plugins of [[...walls, frozen], mixed]) {
      assertBelow(
        deviation(await solve(mesh, initial, plugins, { degree, nodes: 12, endTime: 7 }), () => threaded),
        1e-6,
      );
    }
  }
});

Deno.test("every kind of condition warns of a large change, in any units", async () => {
  for (const unit of [1, 1e-12]) {
    const gas = { rho: unit, u: [0.5, 0], p: unit, B: [0, Math.sqrt(unit) / 100] };
    const cases: [Plugin[], RegExp][] = [
      [[slipWall({ on: "all" })], /slip-wall changes the initial u from \(0.5, 0\) to \(0, 0\) at x = 0\./],
      [[dirichlet({ on: "all", values: { rho: 2 * unit } })], /dirichlet changes the initial rho/],
      [[outflow({ on: "all", values: { p: 3 * unit } })], /outflow changes the initial/],
      [[outflow({ on: "all" }), fixedField({ on: "left", B: [0, 0] })], /fixed-field changes the initial B/],
      [[dirichlet({ on: "all", values: { p: 1.05 * unit } })], /^$/],
    ];
    for (const [plugins, expected] of cases) {
      assert.match((await solve(line, () => gas, [idealMhd(), ...plugins], BRIEFLY)).summary.warnings.join(), expected);
    }
  }
});

Deno.test("a jump that meets the boundary, and a flow along a polygon, are no change", async () => {
  const jump = ({ x, y }: Point) => ({ rho: x + y < 0.77 ? 1000 : 1, u: [0, 0], p: x + y < 0.77 ? 1000 : 1 });
  for (
    const plugin of [dirichlet({ on: "all" }), outflow({ on: "all" }), outflow({ on: "all", farField: "interior" })]
  ) {
    assert.deepEqual((await solve(square, jump, [compressibleEuler(), plugin], BRIEFLY)).summary.warnings, []);
  }
  const round = ({ x, y }: Point) => ({ rho: 1, u: [-y, x, 0], p: 1, B: [-y, x, 0] });
  const { summary } = await solve(annulus(16, 3), round, [...walls, conductingWall({ on: "all" })], {
    endTime: 1e-3,
    degree: 3,
  });
  assert.deepEqual(summary.warnings, []);
});
