import { type Field, type Simulation, type Slot } from "../../toolkit.ts";
import { FLOOR_SHARE, judgedSlots, variationMeter } from "../viscosity/variation.ts";

/** The solution in numbers without units, which can be compared with one another. */
export interface ScaledPrimitives {
  /** Below `split`, each primitive variable over its scale. From there on, the logarithms of the positive ones. */
  readonly width: number;
  readonly split: number;
  /** Sets all nodes of a field of that width. Every rank must call it. */
  fill(values: Field): void;
}

/** The integral over the domain of each component's distance from a centre, over the volume. */
function meansOf(
  { space, operators, comm }: Simulation,
  { data, stride }: Field,
  count: number,
  centre?: Float64Array,
): Float64Array {
  const sums = new Float64Array(count), { mass } = operators.subMesh;
  for (let c = 0; c < count; c++) {
    let sum = 0;
    if (centre) {
      for (let node = 0; node < space.owned; node++) {
        sum += mass[node] * Math.abs(data[node * stride + c] - centre[c]);
      }
    } else for (let node = 0; node < space.owned; node++) sum += mass[node] * data[node * stride + c];
    sums[c] = sum / space.whole.volume;
  }
  comm.reduce(sums, "sum");
  return sums;
}

/**
 * A variable's scale is its mean distance from its mean, so a weak field counts as much as a strong one. A small share of
 * its natural size is added, so that the noise of a flat variable does not.
 */
export function scaledPrimitives(sim: Simulation): ScaledPrimitives {
  const { layout, state, space } = sim, slots = judgedSlots(sim), w = new Float64Array(layout.width);
  const offsets = Int32Array.from(
    slots.flatMap(({ offset, components }) => [...Array(components).keys()].map((c) => offset + c)),
  );
  const positives = Int32Array.from(slots.filter(({ positive }) => positive), ({ offset }) => offset),
    split = offsets.length;
  const isVelocity = ({ name, primitive, positive }: Slot): boolean => name !== primitive && !positive;
  // Such as the momentum of a fluid at rest.
  const isUnsized = (slot: Slot): boolean => !(slot.positive || slot.homogeneous || slot.added || isVelocity(slot));
  const measureVariation = slots.some(isUnsized) ? variationMeter(sim, slots) : () => [];

  function inverseScales(values: Field): Float64Array {
    const means = meansOf(sim, values, split), deviations = meansOf(sim, values, split, means), factors = means.slice();
    const [speed] = meansOf(sim, sim.waveSpeed, 1), variations = measureVariation();
    slots.forEach((slot, k) => {
      const first = offsets.indexOf(slot.offset), end = first + slot.components;
      const [mean, deviation] = [means, deviations].map((list) => Math.hypot(...list.subarray(first, end)));
      const floor = isUnsized(slot) ? variations[k].floor : FLOOR_SHARE * (isVelocity(slot) ? speed : mean);
      factors.fill(deviation + floor > 1e-150 ? 1 / (deviation + floor) : 0, first, end);
    });
    return factors;
  }

  function fill(values: Field): void {
    const { data, stride } = values;
    for (let node = 0, at = 0; node < space.total; node++, at += stride) {
      layout.toPrimitive(state.data, node * state.stride, w);
      for (let c = 0; c < split; c++) data[at + c] = w[offsets[c]];
      // Without a limiter, a pressure may have lost its sign.
      for (let k = 0; k < positives.length; k++) data[at + split + k] = Math.log(Math.abs(w[positives[k]]) || 1);
    }
    const factors = inverseScales(values);
    for (let at = 0; at < space.total * stride; at += stride) {
      for (let c = 0; c < split; c++) data[at + c] *= factors[c];
    }
  }
  return { width: split + positives.length, split, fill };
}
