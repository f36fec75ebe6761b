import assert from "node:assert/strict";
import { join } from "node:path";
import type { MeshSource } from "../../../numerics/mesh/mesh.ts";
import {
  box,
  defineScenario,
  dirichlet,
  idealMhd,
  interval,
  type MhdState,
  type Point,
  rectangle,
  run,
  strip,
} from "../../../mod.ts";
import { rowsOf, testInFolder } from "../../driver/trials.ts";

const [x, y, z] = [[0, 2], [0, 1], [0, 1]] as const;

// Each has points inside, on a boundary, at a corner and on both sides of any seam.
const CASES: [name: string, mesh: MeshSource, csv: string, varies: string, axes: string, middle: Partial<Point>][] = [
  ["an interval", interval({ x }), "x\n1.37\n0\n2\n", "x", "x", {}],
  ["a strip", strip({ x }), "label,x\nfar,2\nmid,0.61\nnear,0\n", "x", "xy", { y: 0.25 }],
  ["a rectangle", rectangle({ x, y }), "Y;X\n0,31;1,7\n1;2\n0;0,9\n", "xy", "xy", {}],
  ["a channel", rectangle({ x, y, periodic: ["y"] }), "x,y\n0.7,0\n0.7,1\n2,1\n", "x", "xy", {}],
  ["a box", box({ x, y, z }), "x,z\n0.3,0.9\n2,1\n0,0\n", "xyz", "xyz", { y: 0.5 }],
];

for (const [name, mesh, csv, varies, axes, middle] of CASES) {
  testInFolder(`probes on ${name} find a quadratic state exactly, in the file's order`, async (folder) => {
    function initial(point: Point): MhdState {
      const s = [...varies].reduce((sum, axis, k) => sum + point[axis as "x"] / (k + 1), 0);
      return { rho: 1 + s * s / 3, u: [s, -s, 0.1], p: 2 + s, B: [0.5, 0.25, 0.125] };
    }
    const [probes, out] = [join(folder, "points.csv"), join(folder, "out")];
    Deno.writeTextFileSync(probes, csv);
    const plugins = [idealMhd({ gamma: 2, components: 3 }), dirichlet({ on: "all" })] as const;
    const scenario = defineScenario({ name, mesh, nodes: 8, degree: 2, endTime: 2e-3, initial, plugins });
    await run(scenario, { probes, out, output: ["history:times=[0,1e-3]"] });

    const rows = rowsOf(out, "probes.csv");
    assert.deepEqual(Object.keys(rows[0]), ["t", ...axes, "rho", "ux", "uy", "uz", "p", "Bx", "By", "Bz"]);
    assert.deepEqual(rows.map(({ t }) => t), [0, 1e-3, 2e-3].flatMap((t) => [t, t, t]));
    const [heading, ...lines] = csv.toLowerCase().trim().split("\n").map((line) =>
      line.split(csv.includes(";") ? ";" : ",")
    );
    lines.forEach((cells, k) => {
      const given = heading.map((axis, c) => [axis, Number(cells[c].replace(",", "."))]);
      const place = { ...middle, ...Object.fromEntries(given) }, { rho, u: [ux, uy], p } = initial(place);
      for (const axis of axes) assert.equal(rows[k][axis], place[axis]);
      for (const [column, value] of Object.entries({ rho, ux, uy, p, Bz: 0.125 })) {
        assert.ok(Math.abs(rows[k][column] - value) < 1e-13, `${column} in row ${k}: ${rows[k][column]}, not ${value}`);
      }
    });
  });
}
