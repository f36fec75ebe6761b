import { describePlace, InputError, unknownName } from "./errors.ts";
import { quote } from "./options.ts";

const MOST_SHAPES = 1000;

type Values = Readonly<Record<string, number | readonly number[] | undefined>>;

/** A number or a vector that a user gives by name, and where it goes in a list. */
export interface Entry {
  readonly primitive: string;
  readonly components: number;
  readonly offset: number;
  readonly positive?: "required" | "expected";
  /** Its value if none is given. */
  readonly initial?: number;
}

/** An entry in the one shape that the engine reads fastest. Its numbers must be above `floor`. */
interface Expected extends Pick<Entry, "primitive" | "components" | "offset" | "initial"> {
  readonly floor: number;
}

/** Checks the objects that a user's function returns, at every node or more often, and copies their numbers to a list. */
export class NamedValueReader {
  readonly #entries: readonly Entry[];
  readonly #all: readonly Expected[];
  /** The members that the last object had, in its order, and the entries that it lacked. */
  #given: readonly Expected[];
  #lacking: readonly Expected[] = [];
  #shapesSeen = 0;

  constructor(entries: readonly Entry[]) {
    this.#entries = entries;
    this.#all = this.#given = entries.map(({ primitive, components, offset, initial, positive }) => (
      { primitive, components, offset, initial, floor: positive ? 0 : -Infinity }
    ));
  }

  /** `source` and `place` name the function and its argument in errors. With `partial`, entries may be left out. */
  read(values: Values, w: Float64Array, source: string, place: ArrayLike<number>, partial: boolean): void {
    if (typeof values === "object" && values !== null && this.#readLikeTheLast(values, w, partial)) return;
    this.#readAny(values, w, source, place, partial);
    // A function whose objects keep changing their shape is not worth following.
    if (this.#shapesSeen++ >= MOST_SHAPES) return;
    this.#given = Object.keys(values).flatMap((name) => this.#all.filter(({ primitive }) => primitive === name));
    this.#lacking = this.#all.filter((entry) => !this.#given.includes(entry));
  }

  /** Going through an object's members is much faster than looking each up. Returns false at any surprise. */
  #readLikeTheLast(values: Values, w: Float64Array, partial: boolean): boolean {
    const given = this.#given, lacking = this.#lacking;
    let count = 0;
    for (const name in values) {
      if (count === given.length) return false;
      const { primitive, components, offset, floor } = given[count++], value = values[name];
      if (name !== primitive) return false;
      if (components === 1) {
        if (!(typeof value === "number" && value > floor && value < Infinity)) return false;
        w[offset] = value;
        continue;
      }
      if (!Array.isArray(value) || value.length !== components) return false;
      for (let c = 0; c < components; c++) {
        const part = value[c];
        if (!(typeof part === "number" && part > floor && part < Infinity)) return false;
        w[offset + c] = part;
      }
    }
    for (let k = 0; k < lacking.length; k++) {
      const { primitive, components, offset, initial, floor } = lacking[k];
      if (values[primitive] !== undefined) return false;
      if (partial) continue;
      if (!(components === 1 && typeof initial === "number" && initial > floor && initial < Infinity)) return false;
      w[offset] = initial;
    }
    return count === given.length;
  }

  #readAny(values: Values, w: Float64Array, source: string, place: ArrayLike<number>, partial: boolean): void {
    if (typeof values !== "object" || values === null) {
      const names = this.#entries.map(({ primitive }) => primitive).join(", ");
      throw refusal(source, place, `is ${quote(values)}. Return an object: ({ ${names} }).`);
    }
    let known = 0;
    for (let k = 0; k < this.#entries.length; k++) {
      const { primitive: name, components, offset, positive, initial } = this.#entries[k], given = values[name];
      if (given !== undefined) known++;
      const value = given ?? (partial ? undefined : initial);
      if (value === undefined) {
        if (partial) continue;
        throw refusal(source, place, `has no "${name}". It has: ${Object.keys(values).join(", ")}.`);
      }
      if (components > 1 && !(Array.isArray(value) && value.length === components)) {
        throw refusal(
          source,
          place,
          `has ${name} = ${quote(value)}, but ${name} has ${components} components. ` +
            'Give that many, or change the "components" option of the equations.',
        );
      }
      for (let c = 0; c < components; c++) {
        const part = components > 1 ? (value as number[])[c] : value as number;
        if (!Number.isFinite(part)) {
          throw refusal(source, place, `has ${name} = ${quote(value)}. Every value must be a finite number.`);
        }
        if (positive && part <= 0) {
          throw refusal(source, place, `has ${name} = ${part}. It must be positive, not negative or zero.`);
        }
        w[offset + c] = part;
      }
    }
    for (const _name in values) known--;
    if (known === 0) return;
    const names = this.#entries.map(({ primitive }) => primitive);
    const stranger = Object.keys(values).find((name) => !names.includes(name));
    if (stranger) throw refusal(source, place, `has too much. ${unknownName("variable", stranger, names).message}`);
  }
}

function refusal(source: string, place: ArrayLike<number>, problem: string): InputError {
  return new InputError(`${source} at ${describePlace(place)} ${problem}`);
}
