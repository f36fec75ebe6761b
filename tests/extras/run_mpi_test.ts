import assert from "node:assert/strict";
import { join } from "node:path";
import { createJob } from "../../driver/job.ts";
import { launch } from "../../driver/launch.ts";
import { resumeJob } from "../../driver/resume.ts";
import { run } from "../../mod.ts";
import { ALFVEN, alfven, endingOf, start } from "../cli/alfven.ts";
import {
  assertProbesAgree,
  filesOf,
  FIXTURES,
  PROBES,
  stopAtStep,
  summaryOf,
  testInFolder,
  timesOf,
  TRIAL,
  trialJob,
} from "../driver/trials.ts";
import { MPI_FAMILIES, mpirun } from "./mpirun.ts";
import { readVtk, type VtkSeries } from "./vtk_reader.ts";
import { assertGridHolds } from "./vtk_solution.ts";

const TASK = ["task", "--config", join(import.meta.dirname!, "../../deno.json")];
const PHYSICS = join(import.meta.dirname!, "../plugins/physics");
const CASES = [
  { name: "trial", scenario: TRIAL, nodes: 12, degree: 2, endTime: 0.05 },
  { name: "cylinder", scenario: "cylinder", nodes: 30, degree: 1, endTime: 0.02 },
  { name: "stiff", scenario: join(PHYSICS, "stiff.ts"), nodes: 12, degree: 2, endTime: 0.04 },
];

for (const family of MPI_FAMILIES) {
  for (const ranks of [2, 3]) {
    for (const { name, scenario, nodes, degree, endTime } of CASES) {
      testInFolder(`${ranks} ranks of ${family} write the serial solution of ${name} in pieces`, async (out) => {
        const output = `vtu:times=[${endTime}]`;
        const serial = await run(scenario, { nodes, degree, endTime, threads: 1 });
        const flags = [`--nodes=${nodes}`, `--degree=${degree}`, `--end-time=${endTime}`, `--output=${output}`];
        const { code, stdout, stderr } = await mpirun(family, ranks, [
          ...TASK,
          "run",
          scenario,
          "--mpi",
          `--out=${out}`,
          ...flags,
        ]);
        assert.equal(code, 0, stderr);
        assert.equal(stdout.match(/^Finished/gm)!.length, 1);
        assert.deepEqual([summaryOf(out).threads, summaryOf(out).steps], [ranks, serial.summary.steps]);
        const [{ file, grid }] = await readVtk<VtkSeries>(join(out, `${name}.pvd`));
        assert.deepEqual([file, grid.cells.length], [`${name}_0000.pvtu`, serial.cells.shape[0]]);
        assertGridHolds(grid, serial, 1e-9);
      });
    }
  }

  testInFolder(`an adaptive run passes from a thread to three ranks of ${family}, and keeps its error`, async (out) => {
    const scenario = join(FIXTURES, "adapted.ts"),
      options = { nodes: 16, adapt: 2, degree: 2, endTime: 0.3, threads: 1, set: { weighs: true } };
    const { summary: serial } = await run(scenario, options);
    await launch(createJob(scenario, { ...options, out, output: ["vtu:times=[0.3]"] }), stopAtStep(2));
    const { code, stderr } = await mpirun(family, 3, [...ALFVEN, "resume", out, "--mpi"]);
    assert.equal(code, 0, stderr);
    const { threads, errors, drift, interventions, warnings } = summaryOf(out);
    assert.ok(interventions["loads weighed"] > 6);
    assert.deepEqual(warnings, []);
    assert.ok(threads === 3 && interventions["changes of mesh"] > 1 && drift.mass < 1e-13);
    assert.ok(Math.abs(errors!.rho.L1 / serial.errors!.rho.L1 - 1) < 0.01);
  });

  testInFolder(`a run passes from threads to ranks of ${family}, to other ranks and back`, async (folder) => {
    const [whole, out] = [join(folder, "whole"), join(folder, "out")];
    await launch(trialJob(whole));
    await launch(trialJob(out, { threads: 2 }), stopAtStep(1));
    const resume = [...ALFVEN, "resume", out, "--mpi"];
    const stopped = await mpirun(family, 3, resume, { env: { SIGNAL_AT: "SIGTERM 2" } });
    assert.equal(stopped.code, 3, stopped.stderr);
    assert.equal((await mpirun(family, 2, [...resume, "--end-time=0.15"])).code, 0);
    await launch(resumeJob(out, { endTime: 0.2, threads: 2 }));
    assertProbesAgree(out, whole, 1e-9);
    assert.deepEqual(timesOf(out, "trial.pvd"), timesOf(whole, "trial.pvd"));
    assert.equal((await readVtk<VtkSeries>(join(out, "trial.pvd"))).length, 5);
  });

  testInFolder(`a failing rank of ${family} ends the job with its message, once`, async (folder) => {
    const cases = [["throw", 1, /Plugin "fuse", in addLoad/], ["nan-start", 2, /rho = NaN/], [
      "nan",
      1,
      /last-good.pvtu/,
    ]] as const;
    for (const [fault, expected, message] of cases) {
      const out = join(folder, fault), flags = [`--set=fault=${fault}`, "--limiter=none", `--probes=${PROBES}`];
      const { code, stderr } = await mpirun(family, 2, [...ALFVEN, "run", TRIAL, "--mpi", `--out=${out}`, ...flags]);
      assert.equal(code, expected, stderr);
      assert.match(stderr, message);
      assert.equal(stderr.match(/^Error:/gm)!.length, 1, stderr);
      if (expected === 1) assert.match(summaryOf(out).reason!, message);
    }
    assert.equal((await readVtk(join(folder, "nan", "last-good.pvtu"))).cells.length, 288);
  });
}

testInFolder("a missing MPI library gets a message that says what to install", async (folder) => {
  const { code, stderr } = await alfven(["run", TRIAL, "--mpi"], folder, { ALFVEN_MPI_LIBRARY: join(folder, "no.so") });
  assert.equal(code, 2);
  assert.match(stderr, /install.*mpich/i);
  assert.deepEqual(filesOf(folder), {});
});

testInFolder("three ranks change the mesh as one thread does, and one thread resumes their checkpoint", async (out) => {
  const scenario = join(FIXTURES, "remeshed.ts"), options = { nodes: 24, degree: 2, set: { sizes: "36 30", every: 2 } };
  const flags = [
    "--nodes=24",
    "--degree=2",
    "--set",
    "sizes=36 30",
    "--set",
    "every=2",
    "--end-time=0.1",
    "--output=none",
    `--out=${out}`,
  ];
  const { code, stderr } = await mpirun(MPI_FAMILIES[0], 3, [...TASK, "run", scenario, "--mpi", ...flags]);
  assert.equal(code, 0, stderr);
  const { summary: serial } = await run(scenario, { ...options, endTime: 0.1, threads: 1 }), ranks = summaryOf(out);
  assert.ok(ranks.interventions["changes of mesh"] >= 2 && ranks.drift.mass < 1e-13);
  assert.ok(Math.abs(ranks.errors!.rho.L1 / serial.errors!.rho.L1 - 1) < 1e-6);
  assert.equal((await launch(resumeJob(out, { endTime: 0.12, threads: 1 }))).summary.status, "finished");
});

testInFolder("a cluster's MPI is preferred to the system's, and named", async (folder) => {
  const { stdout: listing } = await endingOf(start("/sbin/ldconfig", ["-p"], folder));
  for (const part of ["bin", "lib"]) Deno.mkdirSync(join(folder, part));
  Deno.symlinkSync(listing.match(/=> (\S+libmpich\.so\.12)$/m)![1], join(folder, "lib/libmpi.so.12"));
  for (const program of ["mpiexec.hydra", "hydra_pmi_proxy"]) {
    Deno.copyFileSync(`/usr/bin/${program}`, join(folder, "bin", program));
  }
  const libraryWith = async (launcher: string, env = {}) => {
    const job = [
      launcher,
      "-iface",
      "lo",
      "-n",
      "2",
      Deno.execPath(),
      ...TASK,
      "run",
      TRIAL,
      "--mpi",
      "--output",
      "none",
    ];
    const { stdout, stderr } = await endingOf(
      start("env", ["-u", "INIT_CWD", ...job], folder, { UCX_TLS: "self,sm", ...env }),
    );
    assert.match(stdout, /2 MPI ranks[^]*Finished/, stderr);
    return stdout.match(/^MPI library: (.*) \(MPICH Version: \d/m)?.[1];
  };
  assert.equal(await libraryWith("mpirun.mpich"), "libmpich.so.12");
  assert.equal(await libraryWith("mpirun.mpich", { LD_LIBRARY_PATH: join(folder, "lib") }), "libmpi.so.12");
  assert.equal(await libraryWith(join(folder, "bin/mpiexec.hydra")), join(folder, "lib/libmpi.so.12"));
});
