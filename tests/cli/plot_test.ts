import assert from "node:assert/strict";
import { join } from "node:path";
import { decode } from "fast-png";
import { fieldPicture, pngWriter, run } from "alfven";
import plot from "../../cli/plot.ts";
import { parseCommandLine } from "../../cli/command.ts";
import { createJob } from "../../driver/job.ts";
import { launch } from "../../driver/launch.ts";
import { framesIn } from "../../driver/saved/frames.ts";
import { pvdText, pvtuText } from "../../plugins/output/vtk/collections.ts";
import { vtuBytes } from "../../plugins/output/vtk/vtu.ts";
import { cutValues } from "../../view/figures/cut_plot.ts";
import { shareOf } from "../../view/figures/scales.ts";
import { testInFolder } from "../driver/trials.ts";
import { alfven } from "./alfven.ts";

const draw = (...args) => plot.execute(...parseCommandLine("plot", plot, args));
const saved = async (scenario, out, options, writer = "vtu") =>
  (await launch(createJob(scenario, { threads: 1, out, output: [writer, "history"], ...options }), {}, true)).snapshot;
const SMALL = { nodes: 12, degree: 3, endTime: 0.1 };

testInFolder(
  "a picture from saved files is the one that the run would have drawn, whatever their cells",
  async (folder) => {
    const options = { field: "p", mesh: true, fieldLines: true, scale: "log", window: { x: [0, 0.5], y: [0.25, 1] } };
    for (const cells of ["linear", "lagrange"]) {
      const out = join(folder, cells), snapshot = await saved("orszag-tang", out, SMALL, `vtu:cells=${cells}`);
      await draw(out, "--field=p", "--mesh", "--field-lines", "--scale=log", "--window=0,0.5,0.25,1");
      const [drawn, own] = [Deno.readFileSync(join(out, "plot_p_t0.1.png")), await fieldPicture(snapshot, options)].map(
        (png) => decode(png).data,
      );
      const differing = drawn.filter((value, k) => Math.abs(value - own[k]) > 8).length;
      assert.ok(drawn.length === own.length && differing < 1e-3 * own.length, `${cells}: ${differing}`);
    }
  },
);

testInFolder("MPI pieces are joined into one mesh, and a cut through it has the field's values", async (out) => {
  const snapshot = await saved("orszag-tang", out, { ...SMALL, degree: 1 }),
    { mesh } = snapshot,
    half = 3 * (mesh.cells.length / 6);
  [mesh.cells.subarray(0, half), mesh.cells.subarray(half), new Int32Array(0)].forEach((cells, k) =>
    Deno.writeFileSync(join(out, `piece_${k}.vtu`), vtuBytes({ ...snapshot, mesh: { ...mesh, cells } }))
  );
  Deno.writeTextFileSync(join(out, "all.pvtu"), pvtuText(snapshot, [0, 1, 2].map((k) => `piece_${k}.vtu`)));
  Deno.writeTextFileSync(join(out, "orszag-tang.pvd"), pvdText([{ time: 0.1, file: "all.pvtu" }]));
  const joined = await (await framesIn(out))[0].load(), cut = [[0, 0.3], [1, 0.3]];
  assert.deepEqual([joined.mesh.points.length, joined.mesh.cells.length], [mesh.points.length, mesh.cells.length]);
  const [ours, theirs] = [joined, snapshot].map((one) => cutValues(one, "By", cut));
  assert.ok(ours.label === "x" && ours.y.every((value, k) => Math.abs(value - theirs.y[k]) < 1e-12));
});

testInFolder("the command prints a history's growth rate, and draws it as SVG", async (folder) => {
  const rows = Array.from({ length: 41 }, (_, k) => `${k / 10},${k < 10 ? 1 : -3 * Math.exp(0.07 * k)},${k - 20}`);
  Deno.writeTextFileSync(join(folder, "history.csv"), `t,mode,odd\n${rows.join("\n")}\n4.1,-9`);
  const { code, stdout } = await alfven([
    "plot",
    ".",
    "--history",
    "mode",
    "--fit",
    "1,9",
    "--scale",
    "linear",
    "--out",
    "a.svg",
  ], folder);
  assert.deepEqual([code, stdout], [0, "Growth rate of mode from t = 1 to 9: 0.7\nFigure: a.svg\n"]);
  assert.match(Deno.readTextFileSync(join(folder, "a.svg")), /^<svg[^]*rate 0.7</);
  await assert.rejects(draw(folder, "--history=odd", "--fit=1,3"), /odd is zero or changes its sign at t = 2/);
  await assert.rejects(draw(folder, "--history=mood"), /Did you mean "mode"/);
});

testInFolder("an animation has a picture for each saved time, and a 3D run is cut and sliced", async (folder) => {
  const [line, cube] = [join(folder, "line"), join(folder, "cube")];
  await saved("brio-wu", line, { nodes: 40, endTime: 0.1 }, "vtu:every=0.05");
  await draw(line, "--animate", "--field=By", "--scale=symmetric");
  const gif = new TextDecoder("latin1").decode(Deno.readFileSync(join(line, "plot_By.gif")));
  assert.ok(gif.startsWith("GIF89a") && gif.includes("NETSCAPE2.0"));
  assert.equal(gif.split("!\xf9\x04").length - 1, 3);
  await saved("blast-3d", cube, { nodes: 6, degree: 2, endTime: 0.001 });
  await draw(cube, "--slice=x=0.1", "--mesh", `--out=${cube}/slice.svg`);
  await draw(cube, "--cut=0,0,0,0.4,0.4,0.4", `--out=${cube}/cut.svg`);
  assert.match(Deno.readTextFileSync(`${cube}/slice.svg`), /x = 0.1/);
  assert.match(Deno.readTextFileSync(`${cube}/cut.svg`), /distance from \(0, 0, 0\)/);
});

testInFolder("what cannot be drawn is refused with its cure, and no file is replaced unasked", async (out) => {
  await assert.rejects(draw(join(out, "none")), /no such folder/);
  await assert.rejects(draw(out), /no VTK series.*--output vtu/);
  await saved("orszag-tang", out, { ...SMALL, degree: 1 }, "vtu:times=[0.1]");
  const refusals = [
    [["--field=pp"], /Did you mean "p"/],
    [["--scale=log", "--range=0,1"], /cannot start at 0/],
    [["--range=2,1"], /lower number first/],
    [["--window=1,2,3"], /takes X0,X1/],
    [["--cut=5,5,6,6"], /misses the mesh/],
    [["--animate"], /only one time/],
    [["--fit=0,1"], /--history/],
    [["--history=mass", "--mesh"], /--mesh has no effect/],
    [["--slice=x"], /needs a 3D run/],
    [["--out=a.jpg"], /must end in .png or .svg/],
  ];
  for (const [flags, message] of refusals) await assert.rejects(draw(out, ...flags), { name: "InputError", message });
  const figure = join(out, "mine.svg"), file = join(out, "orszag-tang_0000.vtu");
  Deno.writeTextFileSync(figure, "mine");
  await assert.rejects(draw(out, "--out", figure), /--force/);
  assert.equal(Deno.readTextFileSync(figure), "mine");
  Deno.truncateSync(file, Deno.statSync(file).size >> 1);
  await assert.rejects(draw(out), /cut short/);
});

testInFolder(
  "a logarithmic scale spaces ratios evenly, and a writer takes it even where the field is zero",
  async (out) => {
    assert.deepEqual([1e-2, 10, 0].map((value) => shareOf({ range: [1e-2, 1e4], log: true }, value).toFixed(9)), [
      "0.000000000",
      "0.500000000",
      "NaN",
    ]);
    assert.throws(() => pngWriter({ scale: "log", range: [0, 1] }), /cannot start at 0/);
    const { summary } = await run("orszag-tang", {
      nodes: 8,
      endTime: 0.01,
      out,
      output: ["png:field=viscosity,scale=log,times=[0]"],
    });
    assert.equal(summary.status, "finished");
  },
);
