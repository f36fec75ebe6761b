// Shows a user's function the primitive variables of one node by name.
import {
  type Field,
  InputError,
  messageOf,
  type PointInTime,
  quote,
  RunError,
  type Simulation,
  type Slot,
  type Values,
} from "../../toolkit.ts";
import { describePoint } from "./requirements.ts";

/** A user's function has returned something that is not a usable number. */
export class NotANumber extends InputError {}

/** Prepares to copy `w` to the members of `state`. As text, since the engine is slow to store under a name that varies. */
function unpacker(slots: readonly Slot[], state: Values, w: Float64Array): () => void {
  const statements = slots.flatMap(({ primitive, offset, components }) =>
    Array.from(
      { length: components },
      (_, c) => `state[${JSON.stringify(primitive)}]${components > 1 ? `[${c}]` : ""} = w[${offset + c}];`,
    )
  );
  return new Function("state", "w", `return function unpack() { ${statements.join(" ")} }`)(state, w);
}

/** One node at a time. Its objects are reused. */
export class NodeView {
  /** The primitive variables, by name and as a list. */
  readonly state: Values;
  readonly w: Float64Array;
  readonly point: { -readonly [Name in keyof PointInTime]: number } = { x: 0, y: 0, z: 0, t: 0 };
  readonly #sim: Simulation;
  readonly #unpack: () => void;

  constructor(sim: Simulation) {
    const { slots, width } = sim.layout;
    this.#sim = sim;
    this.w = new Float64Array(width);
    this.state = Object.fromEntries(
      slots.map(({ primitive, components }) => [primitive, components > 1 ? Array(components).fill(NaN) : NaN]),
    );
    this.#unpack = unpacker(slots, this.state, this.w);
  }

  /** Goes to a node's place. */
  moveTo(node: number): void {
    const { dimension: d, coordinates } = this.#sim.space, { point } = this;
    point.x = coordinates[node * d];
    point.y = d > 1 ? coordinates[node * d + 1] : 0;
    point.z = d > 2 ? coordinates[node * d + 2] : 0;
  }

  /** Takes the conserved variables at `u[at]`. */
  show(u: Float64Array, at: number): void {
    this.#sim.layout.toPrimitive(u, at, this.w);
    this.#unpack();
  }

  /** Whether what it shows is finite, and positive where it must be. */
  isAdmissible(): boolean {
    const { w } = this, { slots } = this.#sim.layout;
    for (let c = 0; c < w.length; c++) if (!Number.isFinite(w[c])) return false;
    for (let k = 0; k < slots.length; k++) if (slots[k].positive && !(w[slots[k].offset] > 0)) return false;
    return true;
  }

  /** An error of the function `name`, with the place and the state. */
  failure(name: string, error: unknown): Error {
    const problem = error instanceof InputError ? error.message : `threw: ${messageOf(error)}`;
    const where = `${describePoint(this.#sim, this.point)}, t = ${Number(this.point.t.toPrecision(6))}`;
    const message = `"${name}" ${problem} That was at ${where}, for the state ${quote(this.state)}.`;
    return this.#sim.dt > 0 ? new RunError(message, { cause: error }) : new InputError(message);
  }

  /** Shows each of the first `count` nodes of a state to `visit`, which calls the user's function `name`. */
  walk(name: string, count: number, time: number, visit: (node: number) => void, state: Field = this.#sim.state): void {
    const { data: u, stride } = state;
    this.point.t = time;
    for (let node = 0; node < count; node++) {
      this.moveTo(node);
      this.show(u, node * stride);
      try {
        visit(node);
      } catch (error) {
        // A stage that has lost positivity is the step's fault and not the function's: the step is tried again.
        if (!(error instanceof NotANumber) || this.isAdmissible()) throw this.failure(name, error);
      }
    }
  }
}
