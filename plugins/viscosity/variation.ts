import { type Column, type Field, type Simulation, type Slot, statisticsMeter } from "../../toolkit.ts";

/** How much one variable varies over the domain. A vector's figures are lengths. */
export interface Variation {
  readonly slot: Slot;
  /** The furthest that it is from zero. */
  readonly size: number;
  /** The furthest that it is from its mean. */
  readonly deviation: number;
  /** Its highest less its lowest value. */
  readonly range: number;
  /** Variations far below this are round-off or too weak to matter. It has the variable's units. */
  readonly floor: number;
}

/** The floor, as a share of the variable's natural size. */
export const FLOOR_SHARE = 0.01;

/** The variables that a residual is judged by. An added unknown with a default is a device of the method, and is not. */
export function judgedSlots({ layout }: Simulation): Slot[] {
  return layout.slots.filter(({ initial }) => initial === undefined);
}

/** For a formula: the components of each of some variables, in a field as wide as the state. */
export function byVariable(field: Field, slots: readonly Slot[]): Column[][] {
  return slots.map(({ offset, components }) => field.components(offset, components));
}

/** Prepares the variation of some variables. Every rank must call the result. */
export function variationMeter(sim: Simulation, slots: readonly Slot[] = judgedSlots(sim)): () => Variation[] {
  const { system, state } = sim, measure = statisticsMeter(sim.operators, state);
  const lengthOver = ({ offset, components }: Slot, part: (c: number) => number): number => {
    let sum = 0;
    for (let c = offset; c < offset + components; c++) sum += part(c) ** 2;
    return Math.sqrt(sum);
  };
  const sizes = ({ highest, lowest }: ReturnType<typeof measure>): number[] =>
    slots.map((slot) => lengthOver(slot, (c) => Math.max(highest[c], -lowest[c])));

  return () => {
    // A variable that is zero throughout, as a momentum at rest, still has a size: that of its flux over the speed.
    const fluxSizes = system.scales ? [] : sim.flux().map((flux) => sizes(measure(flux)));
    const statistics = measure(state), { mean, highest, lowest } = statistics;
    const natural = system.scales?.(mean, sim.largestSpeed) ?? [];
    return sizes(statistics).map((size, k) => ({
      slot: slots[k],
      size,
      deviation: lengthOver(slots[k], (c) => Math.max(highest[c] - mean[c], mean[c] - lowest[c])),
      range: lengthOver(slots[k], (c) => highest[c] - lowest[c]),
      floor: FLOOR_SHARE *
        (natural[sim.layout.slots.indexOf(slots[k])] ??
          Math.max(size, ...fluxSizes.map((along) => along[k] / sim.largestSpeed || 0))),
    }));
  };
}
