import { reduceNumber, type Simulation } from "../../../toolkit.ts";
import type { NodeRates } from "./node_rates.ts";

/** A source is stiff if a step would change what must be positive by this share, or a small disturbance by as much. */
const STIFF = 0.5;
/** The size of that disturbance, as a share of the state's. */
const DISTURBANCE = 1e-6;
/** After the first step, a node is looked at once in this many. */
const STEPS_BETWEEN_LOOKS = 4;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** Prepares to say whether a source is too stiff for a step of some size. Every rank must call the result. */
export function stiffnessTest(sim: Simulation, rates: NodeRates): (dt: number) => boolean {
  const { layout, state: { data: u, stride }, space: { owned, globalIds } } = sim, { width, slots } = layout;
  const [own, moved, w, other, rate, response, sizes, steps] = Array.from({ length: 8 }, () => new Float64Array(width));
  const isPositive = slots.flatMap(({ positive, components }) =>
    Array<boolean>(components).fill(positive !== undefined)
  );
  // Uneven, so that no two parts of a response cancel.
  const pattern = own.map((_, c) => DISTURBANCE * (1 + c * GOLDEN_RATIO % 1));

  /** Sets `other` to what adding `factor` times `change` to the node's state does to its primitive variables. */
  function measureChange(factor: number, change: Float64Array): void {
    for (let c = 0; c < width; c++) moved[c] = own[c] + factor * change[c];
    layout.toPrimitive(moved, 0, other);
    for (let c = 0; c < width; c++) other[c] -= w[c];
  }

  function isStiffAt(node: number, dt: number): boolean {
    // At the step's end, so that a source which sets in is seen in time.
    const time = sim.time + dt;
    for (let c = 0; c < width; c++) own[c] = u[node * stride + c];
    rates.view.moveTo(node);
    if (!rates.evaluate(own, time, rate)) return false;
    layout.toPrimitive(own, 0, w);
    measureChange(DISTURBANCE * dt, rate);
    for (let c = 0; c < width; c++) if (isPositive[c] && Math.abs(other[c]) > DISTURBANCE * STIFF * w[c]) return true;

    rates.measureSizes(own, sizes);
    for (let c = 0; c < width; c++) sizes[c] = isPositive[c] ? 0 : sizes[c] || Math.abs(dt * rate[c]);
    measureChange(DISTURBANCE, sizes);
    for (let c = 0; c < width; c++) {
      steps[c] = pattern[c] * (isPositive[c] ? w[c] : Math.abs(other[c]) / DISTURBANCE);
      other[c] = w[c] + steps[c];
    }
    layout.toConserved(other, moved, 0);
    if (!rates.evaluate(moved, time, response)) return false;
    for (let c = 0; c < width; c++) response[c] -= rate[c];
    measureChange(dt, response);
    for (let c = 0; c < width; c++) if (steps[c] > 0 && Math.abs(other[c]) > STIFF * steps[c]) return true;
    return false;
  }

  return (dt) => {
    let isStiff = false;
    for (let node = 0; node < owned && !isStiff; node++) {
      if (sim.step === 0 || (globalIds[node] + sim.step) % STEPS_BETWEEN_LOOKS === 0) isStiff = isStiffAt(node, dt);
    }
    return reduceNumber(sim.comm, Number(isStiff), "max") > 0;
  };
}
