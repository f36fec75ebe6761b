import type { Field } from "../../numerics/linalg/field.ts";
import { compileFormulas, componentsOf, linesOf, sumOf } from "../../numerics/linalg/formula.ts";
import type { Simulation } from "../../core/simulation.ts";
import type { Flow } from "../equations/flow.ts";
import { type PowerLaw, powerLawsOf, sizeMeter } from "./natural_sizes.ts";

/** Psi, as a share of a variable's natural size: where the density is uniform, and what a strong contrast adds. */
const CALM = 0.07;
const STIRRED = 0.6;
/** The speed of sound, generously, over sqrt(p / rho). */
const SOUND = 2;

/** How the residual of a gas is judged. */
export interface LocalJudge {
  /** At each owned node, sqrt(p / rho), or the wave speed if there is no pressure. */
  readonly thermalSpeeds: Field;
  /** Sets each owned node's ratio to the largest |R| / Psi among the system's variables. Every rank must call it. */
  judge(): void;
}

function textOf({ factor, densityPower, speedPower }: PowerLaw): string {
  return factor + " * densest".repeat(densityPower) + " * speed".repeat(speedPower);
}

/**
 * Judges the residual of a gas by the gas nearby: Psi = (CALM + STIRRED a) s, where a is the relative range of the
 * density in a node's surroundings, and s is a variable's natural size at their greatest density.
 *
 * That size comes from the speed of the gas and of sound, and not from that of magnetic waves. In a strong field, a
 * wave that hardly changes B can change the pressure many times over, and must be resolved as a shock would be.
 */
export function localJudge(sim: Simulation, flow: Flow, residual: Field, ratios: Field): LocalJudge {
  const { heap } = sim.operators.nodes, { quantities, velocity } = flow, density = quantities.density!;
  const slots = sim.layout.slots.filter(({ added }) => !added), laws = powerLawsOf(sim, density);
  const { densities } = flow, [thermalSpeeds, speeds] = [0, 1].map(() => sim.field(1));
  const sizes = laws ? undefined : sim.field(slots.length);
  const temperature = quantities.list.findIndex(({ kind }) => kind === "temperature");

  // Without a limiter the pressure may have gone negative.
  const measureSpeeds = compileFormulas(
    heap,
    {
      T: [flow.values, Math.max(0, temperature)],
      ...componentsOf("u", velocity),
      lambda: sim.waveSpeed,
      thermalSpeeds,
      speeds,
    },
    `thermalSpeeds = ${temperature < 0 ? "lambda" : "sqrt(abs(T))"}
    speeds = min(lambda, sqrt${sumOf(velocity.width, (k) => `u${k} * u${k}`)} + ${SOUND} * thermalSpeeds)`,
  );
  const squareOf = (k: number): string =>
    sumOf(slots[k].components, (c) => `R${slots[k].offset + c} * R${slots[k].offset + c}`);
  const compare = compileFormulas(
    heap,
    {
      ...componentsOf("R", residual),
      ...sizes && componentsOf("size", sizes),
      densest: [densities, 0],
      minusThinnest: [densities, 1],
      speed: speeds,
      ratios,
    },
    `${laws ? linesOf(slots.length, (k) => `size${k} = ${textOf(laws[k])}`) : ""}
    largest = 0
    ${linesOf(slots.length, (k) => `largest = max(largest, size${k} > 0 ? ${squareOf(k)} / size${k} : 0)`)}
    ratios = sqrt(largest) * densest / (${CALM} * densest + ${STIRRED} * (densest + minusThinnest))`,
  );
  const measureSizes = sizeMeter(sim, slots, density);
  return {
    thermalSpeeds,
    judge() {
      measureSpeeds(0, sim.space.owned);
      if (sizes) measureSizes(sizes, densities, speeds.data);
      compare(0, sim.space.owned);
    },
  };
}
