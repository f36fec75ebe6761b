import {
  type Column,
  type Field,
  type Formula,
  formula,
  GradientForm,
  type Operand,
  reduceNumber,
  type Simulation,
} from "../../../toolkit.ts";
import type { MhdState } from "../../equations/ideal_mhd.ts";
import { NodeView } from "../named_state.ts";
import { arrange, type Arrangement } from "./arrangement.ts";
import { checkedCoefficient, type Coefficients, sortCoefficients } from "./coefficients.ts";
import { facesOf, type HeldFace } from "./held_faces.ts";
import type { GradientLaw } from "./law.ts";
import { pointLoop } from "./point_loop.ts";

/** A law on one rank's mesh. Its loads have only the components that it changes. */
export class Term {
  readonly arrangement: Arrangement;
  /** What is interpolated: the variables that it uses, what it derives, and the coefficients that vary. */
  readonly quantities: Field;
  readonly #sim: Simulation;
  readonly #law: GradientLaw;
  readonly #view: NodeView;
  readonly #coefficients: Coefficients;
  readonly #form: GradientForm;
  readonly #derivations: ((state: never) => number)[];
  /** For each quantity that is a primitive component: its place among the quantities, and among those. */
  readonly #copies: Int32Array;
  /** A faster way, if they are all conserved variables. */
  readonly #copyAll?: Formula;
  readonly #values: Record<string, number | Float64Array>;
  #faces?: HeldFace[];

  /** Every rank must call it. */
  constructor(sim: Simulation, law: GradientLaw) {
    const view = this.#view = new NodeView(sim);
    const coefficients = this.#coefficients = sortCoefficients(sim, view, law.coefficients ?? {});
    const arrangement = this.arrangement = arrange(sim, law, Object.keys(coefficients.varying));
    const { used, changed, targets, width } = arrangement;
    const [ofField, ofFlux] = [used, changed].map((all) => all.flatMap(({ first, length }) => length > 1 ? first : []));
    this.#sim = sim;
    this.#law = law;
    this.quantities = sim.field(width);
    this.#derivations = Object.values(law.derived ?? {});
    this.#values = Object.fromEntries([
      ...[...used, ...arrangement.derived].map(({ name, length }) => [name, length > 1 ? new Float64Array(3) : NaN]),
      ...Object.keys(law.coefficients ?? {}).map((name) => [name, coefficients.constants[name] ?? NaN]),
    ]);
    this.#copies = Int32Array.from(
      used.flatMap(({ first, slot }) => Array.from({ length: slot.components }, (_, c) => [first + c, slot.offset + c]))
        .flat(),
    );
    if (this.#derivations.length === 0 && used.every(({ slot }) => slot.name === slot.primitive && !slot.per)) {
      const columns = (field: Field, side: number): Column[] =>
        [...this.#copies].flatMap((component, k) => k % 2 === side ? field.component(component) : []);
      this.#copyAll = formula(sim.operators, "w = U", { w: columns(this.quantities, 0), U: columns(sim.state, 1) });
    }
    using like = this.borrow();
    this.#form = new GradientForm(sim.operators, {
      width,
      targets: targets.map((target, k) => target < 0 ? -1 : k),
      vectors: sim.space.isAxisymmetric ? { ofField, ofFlux } : undefined,
      profiles: Object.values(coefficients.profiles),
      flux: pointLoop(sim, law, arrangement, coefficients),
    }, like);
  }

  /** The faces that its flux passes through. Ask after `setup`. */
  get faces(): readonly HeldFace[] {
    return this.#faces ??= facesOf(this.#sim, this.#form, this.arrangement);
  }

  /** Work space as wide as its loads. */
  borrow(): Field & Disposable {
    return this.#sim.borrow(this.arrangement.targets.length);
  }

  /** For a formula: the components that it changes, of a field as wide as the state. */
  inState(field: Field): Column[] {
    return this.arrangement.targets.flatMap((target) => target < 0 ? [] : field.component(target));
  }

  /** The same of a field as wide as its loads. */
  inLoad(field: Field): Operand[] {
    return this.arrangement.targets.flatMap((target, k) => target < 0 ? [] : field.component(k));
  }

  /** Evaluates the coefficients that vary, for the present state. They stay so until the next call. */
  updateCoefficients(time: number): void {
    const { data, stride } = this.quantities;
    for (const { name, first } of this.arrangement.varying) {
      const valueHere = this.#coefficients.varying[name];
      this.#view.walk(name, this.#sim.space.total, time, (node) => void (data[node * stride + first] = valueHere()));
    }
  }

  /** Takes the other quantities from the present state. */
  updateQuantities(): void {
    if (this.#copyAll) return void this.#copyAll({}, 0, this.#sim.space.total);
    const { state: { data: u, stride: step }, layout, space: { total } } = this.#sim,
      { data, stride } = this.quantities;
    const view = this.#view, { w, state } = view, copies = this.#copies, derivations = this.#derivations;
    const first = this.arrangement.derived[0]?.first;
    for (let node = 0, at = 0; node < total; node++, at += stride) {
      if (derivations.length > 0) view.show(u, node * step);
      else layout.toPrimitive(u, node * step, w);
      for (let k = 0; k < copies.length; k += 2) data[at + copies[k]] = w[copies[k + 1]];
      for (let k = 0; k < derivations.length; k++) data[at + first + k] = derivations[k](state as never);
    }
  }

  /** Sets `load` to the term at the present state, with the coefficients as they were last evaluated. */
  evaluate(load: Field): void {
    this.updateQuantities();
    load.clear();
    this.#form.add(load, this.quantities);
    for (const { add } of this.faces) add(load, this.quantities);
  }

  /** A bound on the rate at which any ripple decays or turns, with those coefficients. Every rank must call it. */
  fastestRate(time: number): number {
    const { space: { owned }, operators, comm } = this.#sim, { stiffness, largestProfiles } = this.#form;
    const { used, derived, varying, width } = this.arrangement, values = this.#values, { state, w } = this.#view;
    const profiles = Object.keys(this.#coefficients.profiles);
    // A node of thin gas takes in heat at the rate of its best conducting neighbour.
    using largest = this.#sim.borrow(width);
    if (varying.length > 0) operators.mass.pattern.overPatches("max", largest, this.quantities);
    let fastest = 0;
    this.#view.walk("diffusivity", owned, time, (node) => {
      for (const { name, slot: { offset, components } } of used) {
        if (components === 1) values[name] = w[offset];
        else for (let c = 0, vector = values[name] as Float64Array; c < components; c++) vector[c] = w[offset + c];
      }
      for (let k = 0; k < derived.length; k++) values[derived[k].name] = this.#derivations[k](state as never);
      for (const { name, first } of varying) values[name] = largest.data[node * largest.stride + first];
      for (let k = 0; k < profiles.length; k++) values[profiles[k]] = largestProfiles[node * profiles.length + k];
      const diffusivity = this.#law.diffusivity(values as never, state as unknown as MhdState);
      fastest = Math.max(fastest, stiffness[node] * checkedCoefficient(diffusivity));
    });
    return reduceNumber(comm, fastest, "max");
  }
}
