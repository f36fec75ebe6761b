import { firstPlace, type Simulation, type Slot } from "../../toolkit.ts";
import { entriesOf, type Entry, isConductor, ownedNodes } from "./condition.ts";
import { findMomentum, initialValues, naturalSizes, systemPlace } from "./values.ts";

/** A larger change of a variable, as a share of its size, is more than a polygon or an interpolant accounts for. */
const LARGE_CHANGE = 0.1;
/** Below this share of its natural size, a variable is round-off. */
const NEGLIGIBLE = 1e-6;

const partOf = (
  values: Float64Array,
  { offset, components }: Slot,
): number[] => [...values.subarray(offset, offset + components)];

function asText(values: number[], size: number): string {
  const parts = values.map((value) => Math.abs(value) < NEGLIGIBLE * size ? 0 : Number(value.toPrecision(3)));
  return parts.length > 1 ? `(${parts.join(", ")})` : `${parts[0]}`;
}

function primitivesAt({ layout, state }: Simulation, node: number): Float64Array {
  const w = new Float64Array(layout.width);
  layout.toPrimitive(state.data, node * state.stride, w);
  return w;
}

/** The largest size of each primitive component anywhere. Every rank must call it. */
export function largestPrimitives({ layout, state, space, comm }: Simulation): Float64Array {
  const w = new Float64Array(layout.width), largest = new Float64Array(layout.width);
  for (let node = 0; node < space.owned; node++) {
    layout.toPrimitive(state.data, node * state.stride, w);
    for (let c = 0; c < w.length; c++) largest[c] = Math.max(largest[c], Math.abs(w[c]));
  }
  comm.reduce(largest, "max");
  return largest;
}

/**
 * Prepares to impose a condition on the initial state, and to warn if that changes it by much. Every rank must call this,
 * and its result.
 */
export function firstImposer(sim: Simulation): (entry: Entry) => void {
  const { layout } = sim,
    largest = largestPrimitives(sim),
    momentum = findMomentum(sim),
    u = new Float64Array(layout.width);
  const potentials = sim.plugins.flatMap(({ role, unknowns = [] }) => role === "cleaning" ? unknowns : []);
  // A change of a vector also heats the gas, so vectors are named first.
  const slots = layout.slots.filter(({ name }) => !potentials.some((potential) => potential.name === name))
    .sort((a, b) => b.components - a.components);

  /** A density or pressure is measured against itself, a velocity against the waves, the rest against their largest. */
  function sizeOf(slot: Slot, node: number, w: Float64Array): number {
    if (slot.positive) return w[slot.offset];
    layout.toConserved(w, u, 0);
    const place = systemPlace(sim, node);
    if (slot === momentum && slot.primitive !== slot.name) return sim.system.waveSpeed(u, 0, place);
    const natural = naturalSizes(sim, u, place)[slot.offset] ?? 0;
    return Math.max(...partOf(largest, slot), slot === momentum ? natural : NEGLIGIBLE * natural);
  }

  function complaint(node: number, before: Float64Array): string | undefined {
    const after = primitivesAt(sim, node);
    for (const slot of slots) {
      const [from, to] = [before, after].map((w) => partOf(w, slot));
      const change = Math.hypot(...to.map((value, c) => value - from[c])), size = change && sizeOf(slot, node, before);
      if (change > LARGE_CHANGE * size) return `${slot.primitive} from ${asText(from, size)} to ${asText(to, size)}`;
    }
  }

  // Beside a jump in the initial state a node starts with a mean, which a condition may well move.
  const startsAsGiven = (node: number): boolean => {
    const given = initialValues(sim, node);
    return primitivesAt(sim, node).every((value, c) => Math.abs(value - given[c]) <= NEGLIGIBLE * largest[c]);
  };
  const watched = new Set(ownedNodes(sim, entriesOf(sim).flatMap(({ faces }) => faces)).filter(startsAsGiven));

  return (entry) => {
    const nodes = entry.suddenStart ? [] : ownedNodes(sim, entry.faces).filter((node) => watched.has(node));
    const before = new Map(nodes.map((node) => [node, primitivesAt(sim, node)]));
    entry.condition.impose(sim.time);
    const change = firstPlace(sim, (node) => before.has(node) ? complaint(node, before.get(node)!) : undefined);
    if (!change) return;
    const cure = isConductor(entry) && !entry.keepsFlux
      ? 'To keep a field that threads a conductor, give it normalField: "frozen".'
      : "Make the two agree.";
    sim.warn(
      `The condition ${entry.plugin.name} changes the initial ${change}. ${cure} If the change is meant, give the ` +
        "condition suddenStart: true.",
    );
  };
}
