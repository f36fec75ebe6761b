import { type Field, formula, type Simulation } from "../../toolkit.ts";
import type { Flow } from "../equations/flow.ts";
import { powerLawsOf, sizeMeter } from "./natural_sizes.ts";
import { byVariable } from "./variation.ts";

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

// Without a limiter the temperature may have gone negative.
const SPEEDS = `
  thermalSpeed = hasTemperature ? sqrt(abs(T)) : lambda
  speed = min(lambda, sqrt(dot(u, u)) + SOUND * thermalSpeed)`;

const RATIO = `
  sizeSquared = factor * densest^densityPower * speed^speedPower
  worst = max(0, largest(sizeSquared > 0 ? dot(R, R) / sizeSquared : 0))
  ratio = sqrt(worst) * densest / (CALM * densest + STIRRED * (densest + minusThinnest))`;

/**
 * Judges the residual of a gas by the gas nearby: Psi = (CALM + STIRRED a) s, where a is the relative range of the
 * density in a node's surroundings, and s is a variable's natural size at their greatest density.
 *
 * That size comes from the speed of the gas and of sound, and not from that of magnetic waves. In a strong field, a
 * wave that hardly changes B can change the pressure many times over, and must be resolved as a shock would be.
 */
export function localJudge(sim: Simulation, flow: Flow, residual: Field, ratio: Field): LocalJudge {
  const { operators } = sim, { quantities, densities } = flow, density = quantities.density!;
  const slots = sim.layout.slots.filter(({ added }) => !added), laws = powerLawsOf(sim, density);
  const thermalSpeed = sim.field(1), speed = sim.field(1), sizes = laws ? undefined : sim.field(slots.length);
  const temperature = quantities.list.findIndex(({ kind }) => kind === "temperature");
  const measureSpeeds = formula(operators, SPEEDS, {
    ...{ SOUND, thermalSpeed, speed, u: flow.velocity, lambda: sim.waveSpeed },
    hasTemperature: temperature >= 0,
    T: flow.values.component(Math.max(0, temperature)),
  });
  const compare = formula(operators, RATIO, {
    ...{ CALM, STIRRED, speed, ratio },
    R: byVariable(residual, slots),
    densest: densities.component(0),
    minusThinnest: densities.component(1),
    factor: sizes ?? laws!.map(({ factor }) => factor),
    densityPower: laws?.map(({ densityPower }) => densityPower) ?? 0,
    speedPower: laws?.map(({ speedPower }) => speedPower) ?? 0,
  });
  const measureSizes = sizeMeter(sim, slots, density);
  return {
    thermalSpeeds: thermalSpeed,
    judge() {
      measureSpeeds();
      if (sizes) measureSizes(sizes, densities, speed.data);
      compare();
    },
  };
}
