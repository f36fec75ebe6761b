import { type Field, formula, type Simulation, type Slot, statisticsMeter } from "../../toolkit.ts";
import { FLOOR_SHARE, variationMeter } from "../viscosity/variation.ts";

/** Sets all nodes of a field to the primitive variables of a state. */
export function takePrimitives({ layout, space }: Simulation, primitives: Field, { data: u }: Field): void {
  const { data, stride, width } = primitives, w = new Float64Array(width);
  for (let at = 0; at < space.total * stride; at += stride) {
    layout.toPrimitive(u, at, w);
    for (let c = 0; c < width; c++) data[at + c] = w[c];
  }
}

/** Lends the state's `primitives` less those of any equilibrium, which needs no refining. */
export function borrowDeparture(sim: Simulation, primitives: Field): Field & Disposable {
  const departure = sim.borrow();
  if (sim.equilibrium) takePrimitives(sim, departure, sim.equilibrium.state);
  departure.combine([1, primitives], ...sim.equilibrium ? [[-1, departure] as const] : []);
  return departure;
}

const isVelocity = ({ name, primitive, positive }: Slot): boolean => name !== primitive && !positive;
/** Such as the momentum of a fluid at rest. */
const isUnsized = (slot: Slot): boolean => !(slot.positive || slot.homogeneous || slot.added || isVelocity(slot));

/**
 * Prepares to give each of some primitive variables a scale: its mean distance from its mean, so that a weak field counts
 * as much as a strong one. A small share of its natural size is added, so that the noise of a flat variable does not.
 * Every rank must call the result.
 */
export function scaleMeter(sim: Simulation, slots: readonly Slot[]): (primitives: Field) => number[] {
  const { operators, state, waveSpeed } = sim, measure = statisticsMeter(operators, state);
  const measureSpeed = statisticsMeter(operators, waveSpeed),
    subtract = formula(operators, "distance = abs(w - mean)", {});
  const measureVariation = slots.some(isUnsized) ? variationMeter(sim, slots) : () => [];
  return (primitives) => {
    using distance = sim.borrow();
    const means = [...measure(primitives).mean.subarray(0, state.width)], [speed] = measureSpeed(waveSpeed).mean;
    subtract({ distance, w: primitives, mean: state.width > 1 ? means : means[0] });
    const deviations = [...measure(distance).mean], variations = measureVariation();
    return slots.map((slot, k) => {
      const [mean, deviation] = [means, deviations].map((list) =>
        Math.hypot(...list.slice(slot.offset, slot.offset + slot.components))
      );
      return deviation + (isUnsized(slot) ? variations[k].floor : FLOOR_SHARE * (isVelocity(slot) ? speed : mean));
    });
  };
}
