// Curved walls and r-z against exact solutions. `verify geometry` has the larger sizes.
import assert from "node:assert/strict";
import { join } from "node:path";
import * as alfven from "alfven";
import { createJob } from "../../driver/job.ts";
import { launch } from "../../driver/launch.ts";
import { trialPath } from "../../verify/case.ts";
import { rateOf } from "../../verify/cases/geometry.ts";
import { plateau, RAYS, shockRadius } from "../../verify/trials/rays.ts";
import { linearRate, measuredRate } from "../../verify/trials/sausage.ts";
import { ALFVEN } from "../cli/alfven.ts";
import { MESHES } from "../driver/fixtures/shaped.ts";
import { FIXTURES, rowsOf, stopAtStep, testInFolder } from "../driver/trials.ts";
import { mpirun } from "./mpirun.ts";

const { annulus, defineScenario, dirichlet, idealMhd, run, slipWall } = alfven;
const { cos, exp, PI, sin } = Math, DEGREES = [1, 2, 3], LEAST_RATES = [1.9, 2.5, 3.5];
const summaryOf = async (scenario, options) => (await run(scenario, { threads: 1, ...options })).summary;

async function assertRates(scenario, sizes, variables, degree, least = LEAST_RATES[degree - 1]) {
  const [coarse, fine] = [
    await summaryOf(scenario, { degree, nodes: sizes[0] }),
    await summaryOf(scenario, { degree, nodes: sizes[1] }),
  ];
  const rates = variables.map((variable) => rateOf(coarse, fine, variable));
  console.log(`P${degree}: ${rates.map((rate) => rate.toFixed(2))}`);
  assert.ok(rates.every((rate) => rate >= least));
}

Deno.test("the supersonic vortex converges at the full order", () =>
  assertRates("supersonic-vortex", [42, 84], ["rho", "B"], 3));
Deno.test("and so does Solov'ev's equilibrium", async () => {
  for (const degree of [2, 3]) await assertRates("solovev", [48, 96], ["rho", "B"], degree);
});

Deno.test("a swirling column with a twisted field stays, up to the axis", async () => {
  // dp/dr = rho u^2 / r - (B_phi / r) d(r B_phi)/dr - B_z dB_z/dr
  const exact = ({ x: r }) => ({
    rho: exp(r * r),
    u: [0, 0.3, r],
    p: 3 + exp(r * r) / 2 - r * r - cos(r) ** 2 / 2,
    B: [0, cos(r), r],
  });
  const mesh = alfven.unstructuredRectangle({ x: [0, 1], y: [0, 0.5], periodic: ["y"] });
  const plugins = [idealMhd({ components: 3 }), slipWall({ on: "right" })];
  const scenario = defineScenario({
    name: "column",
    mesh,
    geometry: "axisymmetric",
    endTime: 0.3,
    initial: exact,
    exact,
    plugins,
  });
  for (const degree of DEGREES) await assertRates(scenario, [24, 72], ["rho", "B"], degree);
});

/** So weak that heating and pressure, which are quadratic, do not count. */
const WEAK = 1e-7, DIFFUSIVITY = 0.05;

function diffusing(
  mesh,
  geometry,
  components,
  fields,
  { walls = [dirichlet({ on: "all", values: fields })], stepping = "auto" } = {},
) {
  const physics = [
    alfven.shearViscosity({ mu: DIFFUSIVITY, stepping }),
    alfven.resistivity({ eta: DIFFUSIVITY, stepping }),
  ];
  const initial = (point) => ({ rho: 1, p: 1, ...fields({ ...point, t: 0 }) });
  return defineScenario({
    name: "decay",
    mesh,
    geometry,
    endTime: 0.1,
    initial,
    exact: fields,
    plugins: [idealMhd({ components }), ...physics, ...walls],
  });
}

/** Bessel's function, by its series. */
function bessel(order, x) {
  let term = order ? x / 2 : 1, sum = term;
  for (let k = 1; k < 20; k++) sum += term *= -x * x / (4 * k * (k + order));
  return sum;
}

Deno.test("viscosity and resistivity have their hoop terms, with swirl or without", async () => {
  const [a, k] = [3, 2];
  for (const components of [2, 3]) {
    const fields = ({ x: r, y: z, t }) => {
      const size = WEAK * exp(-DIFFUSIVITY * (a * a + k * k) * t), J1 = size * bessel(1, a * r);
      const vector = [k * J1 * sin(k * z), a * size * bessel(0, a * r) * cos(k * z), 2 * J1 * cos(k * z)].slice(
        0,
        components,
      );
      return { u: vector, B: vector };
    };
    for (const degree of DEGREES) {
      await assertRates(
        diffusing(MESHES.sphere, "axisymmetric", components, fields, { stepping: "explicit" }),
        [12, 24],
        ["u", "B"],
        degree,
        // Resistivity does not damp the part of the error that has a divergence.
        [1.9, 2.3, 3.2][degree - 1],
      );
    }
    // Super time steps are of second order, and a handful of them sets the error.
    const { errors } = await summaryOf(diffusing(MESHES.sphere, "axisymmetric", components, fields), {
      degree: 3,
      nodes: 24,
    });
    assert.ok(errors.u.L1 < 3e-4 && errors.B.L1 < 3e-4);
  }
});

Deno.test("a curved slip wall has no shear stress, so a rigid rotation lasts", async () => {
  const fields = ({ x, y }) => ({ u: [-WEAK * y, WEAK * x], B: [0, 0] });
  const { errors } = await summaryOf(
    diffusing(annulus({ radii: [0.5, 1] }), "planar", 2, fields, { walls: [slipWall({ on: "all" })] }),
    { degree: 3, nodes: 36 },
  );
  assert.ok(errors!.u.Linf < 1e-4, `${errors!.u.Linf}`);
});

Deno.test("a scalar is carried through a ring of vortex, with gravity and a dye beside it", async () => {
  // Hill's vortex has no divergence in r-z, and runs along the unit sphere.
  const flux = (q, { x: r, y: z }) => [q * r * z, q * (1 - 2 * r * r - z * z)],
    exact = ({ x: r, y: z }) => ({ q: 1 + r * r * (1 - r * r - z * z) });
  const plugins = [alfven.scalarLaw({ flux }), dirichlet({ on: "outer" })], geometry = "axisymmetric";
  await assertRates(
    defineScenario({ name: "hill", mesh: MESHES.sphere, geometry, endTime: 0.5, initial: exact, exact, plugins }),
    [12, 24],
    ["q"],
    3,
  );
  const layered = ({ y }) => ({ rho: exp(-y), u: [0, 0], p: exp(-y), dye: 0.5 + 0.3 * y });
  const physics = [
    alfven.compressibleEuler(),
    alfven.gravity({ g: [0, -1] }),
    alfven.passiveScalar("dye"),
    slipWall({ on: "all" }),
  ];
  const scenario = defineScenario({
    name: "layered",
    mesh: MESHES.sphere,
    geometry,
    endTime: 0.5,
    initial: layered,
    exact: layered,
    plugins: physics,
  });
  await assertRates(scenario, [12, 24], ["rho", "dye"], 3, 3.3);
});

testInFolder("a closed vessel keeps its angular momentum", async (out) => {
  const initial = ({ x, y }) => ({
    rho: 1 + 0.2 * cos(PI * y),
    u: [0, 0, 2 * x * exp(-4 * x * x - 3 * (y - 0.4) ** 2)],
    p: 1,
    B: [0, 0, 0.3 * x],
  });
  const plugins = [idealMhd({ components: 3 }), slipWall({ on: "all" })];
  for (const mesh of [MESHES.square, MESHES.sphere]) {
    for (const degree of DEGREES) {
      const scenario = defineScenario({
        name: "swirl",
        mesh,
        geometry: "axisymmetric",
        endTime: 0.5,
        initial,
        plugins,
      });
      await run(scenario, { degree, nodes: degree > 1 ? 30 : 60, threads: 1, out, force: true, output: ["history"] });
      const spins = rowsOf(out, "history.csv").map((row) => row.angular_momentum);
      assert.ok(spins[0] > 0.1 && Math.abs(spins.at(-1)! / spins[0] - 1) < 1e-6, `P${degree}: ${spins}`);
    }
  }
});

const finalState = async (scenario, options) =>
  (await launch(createJob(scenario, { threads: 1, ...options }), {}, true)).snapshot!;

Deno.test("Sedov's shock is a sphere of radius 1, and Noh's plateau is at 64", async () => {
  const sedov = await finalState("sedov", { set: { axisymmetric: true }, nodes: 60 }),
    noh = await finalState(trialPath("noh"), {});
  for (const angle of Object.values(RAYS)) {
    assert.ok(Math.abs(shockRadius(sedov, angle) - 1) < 0.02, `${shockRadius(sedov, angle)}`);
    assert.ok(Math.abs(plateau(noh, angle) / 64 - 1) < 0.1, `${plateau(noh, angle)}`);
  }
});

Deno.test("a node on the axis that owes a volume does not pay until it is a vacuum", async () => {
  const job = createJob("sedov", { threads: 1, set: { axisymmetric: true }, degree: 2 });
  const { summary } = await launch(job, stopAtStep(80));
  assert.deepEqual(Object.keys(summary.interventions).filter((name) => /retried|lost|last resort/.test(name)), []);
});

Deno.test("the pinch's sausage mode grows at the rate of the linear eigenproblem", async () => {
  assert.ok(Math.abs(await measuredRate({ degree: 3, nodes: 36 }) / linearRate() - 1) < 0.03);
});

async function meshed(folder, geometry, size, ...flags) {
  const path = join(folder, `${size}${flags.join("")}.msh`);
  Deno.writeTextFileSync(
    join(folder, "shape.geo"),
    `SetFactory("OpenCASCADE");\n${geometry}\nMesh.MeshSizeMin = ${size};\nMesh.MeshSizeMax = ${size};\n`,
  );
  assert.ok(
    (await new Deno.Command("gmsh", { args: ["shape.geo", ...flags, "-o", path], cwd: folder }).output()).success,
  );
  return alfven.gmshFile(path);
}

/** Gas that turns as a rigid body round the z axis, along its own field. */
function spinning(mesh) {
  const exact = ({ x, y }) => ({
    rho: exp((x * x + y * y) / 2),
    u: [-y, x, 0],
    p: 1 + exp((x * x + y * y) / 2) - 0.25 * (x * x + y * y),
    B: [-0.5 * y, 0.5 * x, 0],
  });
  const plugins = [idealMhd({ components: 3 }), slipWall({ on: "all" }), alfven.conductingWall({ on: "all" })];
  return defineScenario({ name: "spin", mesh, degree: 3, endTime: 0.1, initial: exact, exact, plugins });
}

testInFolder(
  "a smooth flow in a ball of cubic tetrahedra converges at a rate above 3.3, and conserves",
  async (folder) => {
    const [coarse, fine] = [
      await summaryOf(spinning(await meshed(folder, "Sphere(1) = {0, 0, 0, 1};", 0.4, "-3", "-order", "3")), {}),
      await summaryOf(spinning(await meshed(folder, "Sphere(1) = {0, 0, 0, 1};", 0.2, "-3", "-order", "3")), {}),
    ];
    const rates = ["rho", "B"].map((variable) => 1.5 * rateOf(coarse, fine, variable));
    console.log(`${coarse.cells} and ${fine.cells} cells: ${rates.map((rate) => rate.toFixed(2))}`);
    assert.ok(rates.every((rate) => rate > 3.3) && fine.drift.mass < 1e-12 && fine.drift.energy < 1e-12);
  },
);

testInFolder("a curved file's run passes to threads and to MPI ranks without the file", async (folder) => {
  const mesh = (await meshed(folder, "Disk(1) = {0, 0, 0, 1};", 0.3, "-2", "-order", "3")).description.path as string;
  const scenario = join(FIXTURES, "shaped.ts"),
    options = { mesh, degree: 3, output: ["vtu:times=[0.02]"] },
    out = join(folder, "out");
  const { summary: one } = await run(scenario, { ...options, threads: 1, out: join(folder, "one") });
  await launch(createJob(scenario, { ...options, threads: 2, out }), stopAtStep(2));
  Deno.removeSync(mesh);
  const { code, stderr } = await mpirun("mpich", 3, [...ALFVEN, "resume", out, "--mpi"]);
  assert.equal(code, 0, stderr);
  const { volume, min, steps } = JSON.parse(Deno.readTextFileSync(join(out, "summary.json")));
  assert.ok(Math.abs(volume - PI) < 1e-4 && steps === one.steps && Math.abs(min.p / one.min.p - 1) < 1e-6);
});

testInFolder("every kind of Gmsh cell of order 2 and 3 keeps its curve", async (folder) => {
  const [disk, ball] = ["Disk(1) = {0, 0, 0, 1};", "Sphere(1) = {0, 0, 0, 1};"],
    incomplete = "Mesh.SecondOrderIncomplete = 1;";
  const shapes = [[disk, "-2", PI], [disk + incomplete, "-2", PI], [`${disk}Recombine Surface {1};`, "-2", PI], [
    ball,
    "-3",
    4 * PI / 3,
  ], [ball + incomplete, "-3", 4 * PI / 3]];
  for (const [geometry, dimension, volume] of shapes) {
    for (const [order, format] of [["2", "msh22"], ["3", "msh41"]]) {
      const mesh = await meshed(
        folder,
        geometry,
        dimension === "-2" ? 0.25 : 0.5,
        dimension,
        "-order",
        order,
        "-format",
        format,
      );
      for (const degree of [2, 3]) {
        const summary = await summaryOf(spinning(mesh), { degree, endTime: 1e-3 });
        assert.ok(
          Math.abs(summary.volume / volume - 1) < 1e-3 && summary.drift.mass < 1e-13,
          `${geometry} ${order} ${degree}: ${summary.volume}`,
        );
      }
    }
  }
});
