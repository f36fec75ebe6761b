import { InputError, unknownName } from "../numerics/support/errors.ts";
import { NamedValueReader } from "../numerics/support/named_values.ts";
import { componentName } from "../numerics/fem/snapshot.ts";
import type { System, Unknown, Variable } from "./system.ts";

/** Primitive variables by name, as a scenario gives them. */
export type Values = Readonly<Record<string, number | readonly number[] | undefined>>;

/** A variable and where it lies in a node's state. */
export interface Slot extends Variable, Unknown {
  /** The name of the primitive variable. */
  readonly primitive: string;
  /** 1 for a scalar. */
  readonly components: number;
  /** The index of its first component. */
  readonly offset: number;
  /** Whether a plugin added it to the system. */
  readonly added: boolean;
}

/** The order of the numbers at a node: the system's variables, then the unknowns that plugins add. */
export class Layout {
  /** The variables, in order. */
  readonly slots: readonly Slot[];
  /** The numbers at each node. */
  readonly width: number;
  /** The name of each primitive component: that of a vector ends in x, y or z. */
  readonly componentNames: readonly string[];
  readonly #system: System;
  readonly #reader: NamedValueReader;
  readonly #systemWidth: number;
  readonly #ratios: (readonly [offset: number, per: number])[];

  /** @internal */
  constructor(system: System, unknowns: readonly Unknown[]) {
    let width = 0;
    this.slots = [...system.variables, ...unknowns].map((variable: Variable, i) => {
      const { name, primitive = name, components = 1 } = variable, offset = width;
      width += components;
      return { ...variable, primitive, components, offset, added: i >= system.variables.length };
    });
    const twice = this.slots.find((slot) => this.find(slot.name) !== slot || this.find(slot.primitive) !== slot);
    if (twice) throw new InputError(`Two variables are called "${twice.name}". Rename one.`);
    this.width = width;
    this.componentNames = this.slots.flatMap(({ primitive: name, components }) =>
      Array.from({ length: components }, (_, c) => componentName({ name, components }, c))
    );
    this.#system = system;
    this.#reader = new NamedValueReader(this.slots);
    this.#systemWidth = width - unknowns.length;
    this.#ratios = this.slots.filter(({ per }) => per).map((slot) => [slot.offset, this.require(slot.per!).offset]);
  }

  /** The variable with this conserved or primitive name, if there is one. */
  find(name: string): Slot | undefined {
    return this.slots.find((slot) => slot.name === name || slot.primitive === name);
  }

  /** Like `find`, but a missing variable is an input error. */
  require(name: string): Slot {
    const slot = this.find(name);
    if (slot) return slot;
    throw unknownName("variable", name, this.slots.map(({ primitive }) => primitive));
  }

  /** Writes all primitive variables of the node at `u[at]` to `w`. */
  toPrimitive(u: Float64Array, at: number, w: Float64Array): void {
    for (let c = this.#system.toPrimitive ? this.#systemWidth : 0; c < this.width; c++) w[c] = u[at + c];
    this.#system.toPrimitive?.(u, at, w);
    for (let k = 0; k < this.#ratios.length; k++) w[this.#ratios[k][0]] /= u[at + this.#ratios[k][1]];
  }

  /** The inverse of `toPrimitive`. */
  toConserved(w: Float64Array, u: Float64Array, at: number): void {
    for (let c = this.#system.toConserved ? this.#systemWidth : 0; c < this.width; c++) u[at + c] = w[c];
    this.#system.toConserved?.(w, u, at);
    for (let k = 0; k < this.#ratios.length; k++) u[at + this.#ratios[k][0]] *= u[at + this.#ratios[k][1]];
  }

  /**
   * Checks values that a user's function gave at `place`, and copies them to `w`. `source` names the function in
   * errors. With `partial`, variables that are left out keep what `w` holds.
   */
  read(values: Values, w: Float64Array, source: string, place: ArrayLike<number>, partial = false): void {
    this.#reader.read(values, w, source, place, partial);
  }
}
