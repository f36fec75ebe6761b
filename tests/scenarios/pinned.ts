// Small runs whose figures are pinned, so that any change of the numerics shows. After a change that is meant, and once
// `deno task verify` has passed, write the new figures with: deno run -A tests/scenarios/pinned.ts
import { join } from "node:path";
import { run } from "alfven";

const here = (path: string) => join(import.meta.dirname!, path);

/** The nodes and the end time of each built-in scenario. */
export const SIZES = {
  "alfven-wave": [18, 0.2],
  "alfven-wave-3d": [12, 0.05],
  "blast": [32, 0.003],
  "blast-3d": [10, 0.005],
  "brio-wu": [120, 0.1],
  "burgers": [30, 0.2],
  "cylinder": [20, 0.05],
  "double-rarefaction": [120, 0.1],
  "field-loop": [32, 0.2],
  "hartmann": [12, 0.05],
  "jet": [24, 0.0004],
  "kelvin-helmholtz": [30, 0.2],
  "orszag-tang": [32, 0.3],
  "rayleigh-taylor": [12, 0.5],
  "reconnection": [32, 3],
  "ring-diffusion": [18, 10],
  "rotation": [30, 0.2],
  "rotor": [36, 0.05],
  "ryu-jones-2a": [120, 0.2],
  "sedov": [32, 0.05],
  "shock-cloud": [36, 0.02],
  "sod": [120, 0.2],
  "solovev": [18, 0.2],
  "supersonic-vortex": [18, 0.1],
  "vortex": [36, 0.05],
  "whistler": [12, 0.02],
  "z-pinch": [24, 0.5],
};

const small = ["orszag-tang", { nodes: 18, endTime: 0.2 }];
const METHODS = [
  ...[2, 3].flatMap((degree) => [
    [...small, { degree }],
    ["brio-wu", { nodes: 120 }, { degree }],
    ["blast-3d", { nodes: 12, endTime: 0.002 }, { degree }],
    ["jet", { nodes: 24, endTime: 0.0002 }, { degree }],
  ]),
  [...small, { preset: "paper", degree: 3 }],
  ...["first-order", "entropy", "classic-residual"].map((viscosity) => [...small, { viscosity, degree: 2 }]),
  ...["glm", "powell", "none"].map((cleaning) => [...small, { cleaning }]),
  ...["ssprk3", "ssprk54", "euler"].map((integrator) => [...small, { integrator }]),
  ["cylinder", { nodes: 20, endTime: 0.03 }, { cleaning: "glm", degree: 2 }],
  ["sedov", { nodes: 18, endTime: 0.02, set: { axisymmetric: true } }, { degree: 3 }],
  ["jet", { nodes: 12, endTime: 0.0002, set: { axisymmetric: true } }, { degree: 1 }],
  ["reconnection", { nodes: 24, endTime: 2 }, { cleaning: "glm", degree: 1 }],
  ["reconnection", { nodes: 24, endTime: 0.5, set: { hall: 1 } }, { degree: 3 }],
];

/** The scenario and the options of each run, by a label. */
export const CASES = Object.fromEntries([
  ...Object.entries(SIZES).map(([name, [nodes, endTime]]) => [name, [name, { nodes, endTime }]]),
  ...METHODS.map(([name, size, method]) => [
    `${name}, ${Object.entries(method).flat().join(" ")}`,
    [name, { ...size, ...method }],
  ]),
  ...[1, 2, 3].map((degree) => [`duct, degree ${degree}`, [here("fixtures/duct.ts"), { degree }]]),
]);

/** The steps, the lowest values, the errors if there is an exact solution, and each field's root mean square. */
export function figuresOf({ summary, fields }) {
  const rootMeanSquare = ({ data }) => Math.sqrt(data.reduce((sum, value) => sum + value * value, 0) / data.length);
  return Object.fromEntries([
    ["steps", summary.steps],
    ...Object.entries(summary.min).map(([name, value]) => [`lowest ${name}`, value]),
    ...Object.entries(summary.errors ?? {}).map(([name, { L1 }]) => [`error of ${name}`, L1]),
    ...Object.entries(fields).map(([name, field]) => [name, rootMeanSquare(field)]),
  ]);
}

if (import.meta.main) {
  const figures = {};
  for (const [label, [scenario, options]] of Object.entries(CASES)) {
    figures[label] = figuresOf(await run(scenario, { ...options, threads: 1 }));
  }
  Deno.writeTextFileSync(here("pinned.json"), JSON.stringify(figures, undefined, 2) + "\n");
}
