import type { Field, Simulation, System } from "../../toolkit.ts";

const NOWHERE = new Float64Array(3);

/**
 * A function of the state that the flow carries along, and changes only by compressing or heating it.
 * - A "density" is a variable that is `positive: "required"`.
 * - A "temperature" is one that is `positive: "expected"`, as a pressure, over the density if there is one.
 * - A "concentration" is an unknown that is stored times a density.
 * - A "scalar" is the unknown of a scalar law.
 * - The "speed" of the fastest wave stands in for a temperature in a fluid that has none, such as shallow water. It
 *   shows when a thin fluid has been given too much momentum.
 */
export interface Quantity {
  readonly kind: "density" | "temperature" | "concentration" | "scalar" | "speed";
  /** Whether it is a concentration or a scalar, which have no natural zero and which compression does not change. */
  readonly isTracer: boolean;
  /** Where its primitive variable lies, if it has one. */
  readonly offset: number;
  readonly isPositive: boolean;
}

/** Finds the quantities of a run's equations, and evaluates them. */
export class Quantities {
  /** Densities come first. */
  readonly list: readonly Quantity[];
  /** Where the first density lies, if it is a conserved variable. Its flux over itself is the velocity. */
  readonly density?: number;
  readonly #system: System;
  readonly #offsets: Int32Array;
  /** For each quantity, whether the system's `toPrimitive` gives it, and the offset of its divisor or -1. */
  readonly #isPrimitive: Uint8Array;
  readonly #divisors: Int32Array;
  readonly #isPositive: Uint8Array;
  /** Whether the list starts with the density and a temperature, which one loop then finds together. */
  readonly #isGas: boolean;
  /** Whether it ends with the speed. The arrays above leave that out. */
  readonly #hasSpeed: boolean;
  readonly #w: Float64Array;
  readonly #values: Float64Array;

  constructor({ layout, system }: Simulation) {
    const isScalarLaw = system.variables.length === 1 && layout.slots[0].components === 1;
    const slots = layout.slots.filter(({ positive, per, added }) => positive || per || isScalarLaw && !added)
      .toSorted((a, b) => Number(b.positive === "required") - Number(a.positive === "required"));
    const list = slots.map(({ offset, positive, per }): Quantity => ({
      kind: per ? "concentration" : isScalarLaw ? "scalar" : positive === "required" ? "density" : "temperature",
      isTracer: per !== undefined || isScalarLaw,
      offset,
      isPositive: positive !== undefined,
    }));
    if (list[0]?.kind === "density" && slots[0].name === slots[0].primitive) this.density = slots[0].offset;
    this.#hasSpeed = this.density !== undefined && !system.dependsOnPlace &&
      list.every(({ kind }) => kind !== "temperature");
    this.list = this.#hasSpeed ? [...list, { kind: "speed", isTracer: false, offset: -1, isPositive: false }] : list;
    this.#system = system;
    this.#offsets = Int32Array.from(slots, ({ offset }) => offset);
    this.#isPrimitive = Uint8Array.from(
      slots,
      ({ added, offset }) => Number(!added && offset !== this.density && system.toPrimitive !== undefined),
    );
    this.#divisors = Int32Array.from(
      slots,
      ({ per }, k) => per ? layout.require(per).offset : this.list[k].kind === "temperature" ? this.density ?? -1 : -1,
    );
    this.#isPositive = Uint8Array.from(this.list, ({ isPositive }) => Number(isPositive));
    this.#isGas = this.density !== undefined && this.list[1]?.kind === "temperature" && this.#isPrimitive[1] === 1;
    this.#w = new Float64Array(layout.width);
    this.#values = new Float64Array(this.list.length);
  }

  /** Writes the quantities of a state to `out`, for the nodes from `first` up to `end`. */
  measure({ data: u, stride }: Field, { data: out, stride: step }: Field, first: number, end: number): void {
    const system = this.#system, w = this.#w, last = end * stride;
    // One short loop for each quantity is several times faster than one loop that does them all.
    for (let k = 0; k < this.#offsets.length; k++) {
      const c = this.#offsets[k], divisor = this.#divisors[k], isPrimitive = this.#isPrimitive[k] === 1;
      if (k === 0 && this.#isGas) {
        const p = this.#offsets[++k];
        for (let at = first * stride, to = first * step; at < last; at += stride, to += step) {
          system.toPrimitive!(u, at, w);
          out[to + 1] = w[p] / (out[to] = u[at + c]);
        }
        continue;
      }
      for (let at = first * stride, to = first * step + k; at < last; at += stride, to += step) {
        if (isPrimitive) system.toPrimitive!(u, at, w);
        const value = isPrimitive ? w[c] : u[at + c];
        out[to] = divisor < 0 ? value : value / u[at + divisor];
      }
    }
    for (let node = first; this.#hasSpeed && node < end; node++) {
      out[node * step + this.#offsets.length] = system.waveSpeed(u, node * stride, NOWHERE);
    }
  }

  /** The quantities of the state at `u[at]`, in an array that the next call reuses. */
  of(u: Float64Array, at: number): Float64Array {
    const w = this.#w, values = this.#values, offsets = this.#offsets, divisors = this.#divisors;
    this.#system.toPrimitive?.(u, at, w);
    for (let k = 0; k < offsets.length; k++) {
      const value = this.#isPrimitive[k] ? w[offsets[k]] : u[at + offsets[k]];
      values[k] = divisors[k] < 0 ? value : value / u[at + divisors[k]];
    }
    if (this.#hasSpeed) values[offsets.length] = this.#system.waveSpeed(u, at, NOWHERE);
    return values;
  }

  /** Whether the state at `u[at]` has all that must be positive above zero. */
  isAdmissible(u: Float64Array, at: number): boolean {
    return this.areAdmissible(this.of(u, at), 0);
  }

  /** The same, from its quantities at `values[from]` onwards. */
  areAdmissible(values: Float64Array, from: number): boolean {
    const isPositive = this.#isPositive;
    for (let k = 0; k < isPositive.length; k++) if (isPositive[k] && !(values[from + k] > 0)) return false;
    return true;
  }
}
