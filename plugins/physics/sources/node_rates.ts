import {
  InputError,
  type Layout,
  type PointInTime,
  quote,
  type Simulation,
  unknownName,
  type Values,
} from "../../../toolkit.ts";
import { NodeView, NotANumber } from "../named_state.ts";

function unknownRate({ slots }: Layout, name: string): InputError {
  const meant = slots.find(({ primitive }) => primitive === name);
  const advice = meant
    ? `Rates are those of the conserved variables: give the rate of "${meant.name}".`
    : unknownName("conserved variable", name, slots.map((slot) => slot.name)).message;
  return new InputError(`returned a rate of "${name}". ${advice}`);
}

/** Prepares the copying of named rates to their places at a node. */
function rateReader(layout: Layout): (rates: Values, out: Float64Array, at: number) => void {
  const slots = new Map(layout.slots.map((slot) => [slot.name, slot]));
  return (rates, out, at) => {
    if (typeof rates !== "object" || rates === null || Array.isArray(rates) || rates instanceof Promise) {
      throw new InputError(
        `returned ${rates instanceof Promise ? "a promise" : quote(rates)}. ` +
          `Return an object with any of ${[...slots.keys()].join(", ")}, or ({}) for no source.`,
      );
    }
    for (const name in rates) {
      const slot = slots.get(name), rate = rates[name];
      if (!slot) throw unknownRate(layout, name);
      if (rate === undefined) continue;
      const { offset, components } = slot;
      if (components > 1 ? !Array.isArray(rate) || rate.length !== components : typeof rate !== "number") {
        const shape = components > 1 ? `a list of ${components} numbers` : "a number";
        throw new InputError(`returned ${name} = ${quote(rate)}, which must be ${shape}.`);
      }
      for (let c = 0; c < components; c++) {
        const part = out[at + offset + c] = components > 1 ? (rate as number[])[c] : rate as number;
        if (!Number.isFinite(part)) throw new NotANumber(`returned ${name} = ${quote(rate)}, which must be finite.`);
      }
    }
  };
}

/** A user's source, one node at a time. */
export class NodeRates {
  readonly view: NodeView;
  /** Writes the rates that it names, for what the view shows, to `out[at]` onwards. */
  readonly write: (out: Float64Array, at: number) => void;
  readonly #sim: Simulation;
  readonly #place = new Float64Array(3);

  constructor(sim: Simulation, rates: (state: Values, point: PointInTime) => Values) {
    const { state, point } = this.view = new NodeView(sim), read = rateReader(sim.layout);
    this.#sim = sim;
    this.write = (out, at) => read(rates(state, point), out, at);
  }

  /** Sets `out` to the rates of the state `u` at the view's place. Returns false, and does not ask, if that is not admissible. */
  evaluate(u: Float64Array, time: number, out: Float64Array): boolean {
    const { view } = this;
    view.show(u, 0);
    if (!view.isAdmissible()) return false;
    view.point.t = time;
    for (let c = 0; c < out.length; c++) out[c] = 0;
    try {
      this.write(out, 0);
    } catch (error) {
      throw view.failure("rates", error);
    }
    return true;
  }

  /** Sets `sizes` to a size for each component of such a state: that of its variable, or the natural one of a vector. */
  measureSizes(u: Float64Array, sizes: Float64Array): void {
    const { system, layout: { slots } } = this.#sim, { x, y, z } = this.view.point, place = this.#place;
    place[0] = x, place[1] = y, place[2] = z;
    const scales = system.scales?.(u, system.waveSpeed(u, 0, place));
    for (let k = 0; k < slots.length; k++) {
      const { offset, components, positive } = slots[k];
      let size = positive ? 0 : scales?.[k] ?? 0;
      for (let c = offset; c < offset + components; c++) size = Math.max(size, Math.abs(u[c]));
      for (let c = offset; c < offset + components; c++) sizes[c] = size;
    }
  }
}
