import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import type { Simulation } from "../../core/plugin.ts";
import type { Summary } from "../../core/summary.ts";
import { createJob, type Job, type Observer } from "../../driver/job.ts";
import type { RunOptions } from "../../driver/options.ts";

export const FIXTURES: string = join(import.meta.dirname!, "fixtures");
export const TRIAL: string = join(FIXTURES, "trial.ts");
export const PROBES: string = join(FIXTURES, "probes.csv");

/** A test with a temporary folder of its own. */
export function testInFolder(name: string, body: (folder: string) => void | Promise<void>): void {
  Deno.test(name, async () => {
    const folder = Deno.realPathSync(Deno.makeTempDirSync());
    try {
      await body(folder);
    } finally {
      Deno.removeSync(folder, { recursive: true });
    }
  });
}

/** The trial scenario with probes, and only the quick writers. */
export function trialJob(out: string, options: RunOptions = {}): Job {
  return createJob(TRIAL, { out, output: ["vtu", "history"], probes: PROBES, threads: 1, ...options });
}

/** Asks a run to stop once it has taken so many steps. */
export function stopAtStep(step: number): Observer {
  let running: Simulation;
  const signal = {
    get aborted(): boolean {
      return running.step >= step;
    },
  };
  const follow = (sim: Simulation): void => void (running = sim);
  return { started: follow, remeshed: follow, signal: signal as AbortSignal };
}

/** The bytes of each file in a folder. */
export function filesOf(folder: string): Record<string, Uint8Array> {
  const names = [...Deno.readDirSync(folder)].map(({ name }) => name).sort();
  return Object.fromEntries(names.map((name) => [name, Deno.readFileSync(join(folder, name))]));
}

export function summaryOf(folder: string): Summary {
  return JSON.parse(Deno.readTextFileSync(join(folder, "summary.json")));
}

/** The rows of a CSV file of numbers. */
export function rowsOf(folder: string, file: string): Record<string, number>[] {
  const [names, ...rows] = Deno.readTextFileSync(join(folder, file)).trimEnd().split("\n").map((row) => row.split(","));
  return rows.map((cells) => Object.fromEntries(cells.map((cell, k) => [names[k], Number(cell)])));
}

/** The times in a ParaView series. */
export function timesOf(folder: string, file: string): number[] {
  return [...Deno.readTextFileSync(join(folder, file)).matchAll(/timestep="(.*?)"/g)].map(([, time]) => Number(time));
}

/** Asserts that two folders hold the same bits, but for the record of wall-clock times and memory. */
export function assertSameResults(actual: string, expected: string): void {
  const [files, others] = [actual, expected].map(filesOf);
  assert.deepEqual(Object.keys(files), Object.keys(others));
  for (const name of Object.keys(files).filter((name) => !/^(summary|checkpoint)\.|\.html$/.test(name))) {
    assert.ok(Buffer.compare(files[name], others[name]) === 0, `${name} differs`);
  }
  const [summary, other] = [actual, expected].map((folder) => (
    { ...summaryOf(folder), seconds: 0, peakMemory: 0, communication: 0 }
  ));
  assert.deepEqual(summary, other);
}

/** Asserts that two runs' probes agree in time, place and value. */
export function assertProbesAgree(actual: string, expected: string, tolerance: number): void {
  const [rows, others] = [actual, expected].map((folder) => rowsOf(folder, "probes.csv"));
  assert.equal(rows.length, others.length);
  rows.forEach((row, k) => {
    for (const [name, value] of Object.entries(row)) {
      assert.ok(Math.abs(value - others[k][name]) <= tolerance, `${name} in row ${k}: ${value}, ${others[k][name]}`);
    }
  });
}
