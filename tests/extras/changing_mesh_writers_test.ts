import assert from "node:assert/strict";
import { join } from "node:path";
import { createJob } from "../../driver/job.ts";
import { launch } from "../../driver/launch.ts";
import { readRecord } from "../../plugins/output/report_writer.ts";
import { ALFVEN } from "../cli/alfven.ts";
import { assertProbesAgree, FIXTURES, PROBES, rowsOf, stopAtStep, testInFolder } from "../driver/trials.ts";
import { mpirun } from "./mpirun.ts";
import { readVtk, type VtkSeries } from "./vtk_reader.ts";

testInFolder(
  "a run on changing meshes that passes from a thread to ranks writes the frames of one thread",
  async (folder) => {
    const [whole, split] = [join(folder, "whole"), join(folder, "split")];
    const output = ["vtu", "report", "history"].map((name) => `${name}:everySteps=2`);
    const set = { sizes: "14 16 18 20 22 24", every: 2 };
    const options = { set, nodes: 12, degree: 2, endTime: 0.25, probes: PROBES, output, threads: 1 };
    await launch(createJob(join(FIXTURES, "remeshed.ts"), { ...options, out: whole }));
    await launch(createJob(join(FIXTURES, "remeshed.ts"), { ...options, out: split }), stopAtStep(2));
    const { code, stderr } = await mpirun("mpich", 2, [...ALFVEN, "resume", split, "--mpi"]);
    assert.equal(code, 0, stderr);

    const [serial, series] = [
      await readVtk<VtkSeries>(join(whole, "remeshed.pvd")),
      await readVtk<VtkSeries>(join(split, "remeshed.pvd")),
    ];
    const cellCounts = (frames: VtkSeries): number[] => frames.map(({ grid }) => grid.cells.length);
    assert.ok(new Set(cellCounts(serial)).size > 3);
    assert.deepEqual(cellCounts(series), cellCounts(serial));
    assert.deepEqual(series.slice(1, 3).map(({ file }) => file), ["remeshed_0001.vtu", "remeshed_0002.pvtu"]);
    const nodes = (out: string): number[] => rowsOf(out, "history.csv").map((row) => row.nodes);
    assert.deepEqual(nodes(split), nodes(whole));
    const meshes = (out: string): unknown[] =>
      readRecord(out).trimEnd().split("\n").map((line) => JSON.parse(line).mesh);
    assert.deepEqual(meshes(split), meshes(whole));
    assertProbesAgree(split, whole, 1e-7);
  },
);
