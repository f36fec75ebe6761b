import assert from "node:assert/strict";
import {
  defineScenario,
  dirichlet,
  gravity,
  interval,
  isothermalMhd,
  rectangle,
  resistivity,
  run,
  slipWall,
} from "alfven";
import { tubeError } from "../../../verify/trials/isothermal_tubes.ts";
import { DEGREES } from "../physics/cases.ts";

const { cos, exp, PI, sin } = Math, K = 2 * PI, UNIT = [0, 1];
const errorsOf = async (state, parts) =>
  (await run(defineScenario({ name: "isothermal", initial: state, exact: state, ...parts }), { threads: 1 })).summary
    .errors;

Deno.test("isothermal shock tubes are as near their exact solutions as adiabatic ones", async () => {
  for (const degree of DEGREES) {
    for (const name of ["densities 8 to 1", "densities 1000 to 1"]) {
      const options = { degree, nodes: 60 },
        ratio = await tubeError(name, 1, options) / await tubeError(name, 1.4, options);
      assert.ok(ratio < 1.5, `P${degree}, ${name}: ${ratio}`);
    }
  }
});

Deno.test("an isothermal shock at Mach 20 compresses 400 times, and has its speed", async () => {
  const state = ({ x, t = 0 }) =>
    x < 0.1 + 60 * t ? { rho: 400, u: [3 * 19.95, 0], B: [0, 0] } : { rho: 1, u: [0, 0], B: [0, 0] };
  const plugins = [isothermalMhd({ soundSpeed: 3 }), dirichlet({ on: "all" })];
  for (const degree of DEGREES) {
    const { rho } = await errorsOf(state, { mesh: interval({ x: UNIT }), nodes: 120, degree, endTime: 0.012, plugins });
    assert.ok(rho.L1 < 0.025, `P${degree}: ${rho.L1}`);
  }
});

Deno.test("at one temperature an Alfven wave travels, and resistivity needs no energy", async () => {
  const line = { mesh: interval({ x: UNIT, periodic: ["x"] }), nodes: 24, degree: 3, endTime: 0.3 };
  const gas = isothermalMhd({ components: 3 }), turning = (phase, size) => [size * cos(phase), size * sin(phase)];
  const wave = ({ x, t = 0 }) => ({
    rho: 4,
    u: [0, ...turning(K * (x - t), -0.5)],
    B: [2, ...turning(K * (x - t), 1)],
  });
  assert.ok((await errorsOf(wave, { ...line, plugins: [gas] })).u.L1 < 1e-3);
  const helix = ({ x, t = 0 }) => ({ rho: 1, u: [0, 0, 0], B: [0, ...turning(K * x, exp(-0.05 * K * K * t))] });
  assert.ok((await errorsOf(helix, { ...line, plugins: [gas, resistivity({ eta: 0.05 })] })).B.L1 < 1e-3);
});

Deno.test("in r-z a spinning isothermal pinch stays in balance under gravity", async () => {
  // With u = 2 r and B = r sqrt(rho) around the axis, rho = exp(a r^2) needs c^2 2 a = 4 - 2 - a r^2 + g / r.
  const state = ({ x: r }) => ({ rho: exp(r * r), u: [0, 0, 2 * r], B: [0, 0, r * exp(r * r / 2)] });
  const { rho } = await errorsOf(state, {
    mesh: rectangle({ x: UNIT, y: [0, 0.5], periodic: ["y"] }),
    geometry: "axisymmetric",
    nodes: 12,
    degree: 3,
    endTime: 0.3,
    plugins: [isothermalMhd({ components: 3 }), gravity({ g: ({ x: r }) => [r ** 3, 0] }), slipWall({ on: "all" })],
  });
  assert.ok(rho.L1 < 1e-4, `${rho.L1}`);
});
