import { type PointInTime, type Rule, rules } from "../../../toolkit.ts";
import type { MhdState } from "../../equations/ideal_mhd.ts";
import { valueOrFunction } from "../requirements.ts";
import type { Stepping } from "../splitting.ts";

/**
 * A number that is 0 or more, or a function that gives one from the primitive variables and the point. Its first argument
 * has `x`, `y`, `z` and `t` too. It must not keep its arguments, which are reused.
 */
export type Coefficient<State = MhdState> = number | ((state: State & PointInTime, point: PointInTime) => number);

/** Something for each of some names: one kind for the vectors of the built-in equations, and another for scalars. */
export type ByName<Name extends string, OfScalar, OfVector> = {
  readonly [Key in Name]: Key extends "u" | "m" | "B" ? OfVector : OfScalar;
};

/**
 * A term -div F in the rates of some conserved variables, where F is a pointwise function of some quantities and their
 * gradients. Its vectors always have three components. In r-z they are (r, z, phi), and so are the directions.
 */
export interface GradientLaw<
  Used extends string = string,
  Derived extends string = string,
  Given extends string = string,
  Changed extends string = string,
  State = MhdState,
> {
  /** The primitive variables that the flux needs. */
  readonly uses?: readonly Used[];
  /** Other scalars that it needs, from the primitive variables at a node. */
  readonly derived?: Readonly<Record<Derived, (state: State) => number>>;
  /** Its coefficients. They have no gradients, are never negative, and see only states that are positive. */
  readonly coefficients?: Readonly<Record<Given, Coefficient<State>>>;
  /** The conserved variables that it changes. An energy "E" beside others is left out if the equations have none. */
  readonly changes: readonly Changed[];
  /**
   * Sets `flux`, which starts as zeros. `gradient.T[j]` is dT/dx_j and `gradient.B[i][j]` is dB_i/dx_j. Likewise
   * `flux.E[j]` and `flux.B[i][j]` are along x_j. It must not keep its arguments, which are reused.
   */
  flux(
    values: ByName<Used | Derived | Given, number, Float64Array>,
    gradient: ByName<Used | Derived, Float64Array, readonly Float64Array[]>,
    flux: ByName<Changed, Float64Array, readonly Float64Array[]>,
  ): void;
  /** At a node: a bound on D, if a ripple with the wave number k decays or turns at the rate D k^2. */
  diffusivity(values: ByName<Used | Derived | Given, number, Float64Array>, state: State): number;
  /** Set if ripples turn rather than decay, as under the Hall term. */
  readonly dispersive?: boolean;
  /** Set if it must make no new extremum of the temperature or concentration that it diffuses. It is then always split off. */
  readonly monotone?: boolean;
  /** "auto", the default, splits it off where it would shorten the step. The others always or never do. */
  readonly stepping?: Stepping;
}

/** The rule for a coefficient. */
export const COEFFICIENT: Rule = valueOrFunction(rules.nonNegative, "the state and the place");
/** The rule for the option `stepping`. */
export const STEPPING: Rule = rules.oneOf("auto", "explicit", "split");

const recordOf = (item: Rule): Rule => ({
  expected: `an object in which each member is ${item.expected}`,
  accepts: (value) => typeof value === "object" && value !== null && Object.values(value).every((x) => item.accepts(x)),
});

export const LAW_RULES: Readonly<Record<keyof GradientLaw, Rule>> = {
  uses: rules.listOf(rules.text),
  derived: recordOf(rules.function),
  coefficients: recordOf(COEFFICIENT),
  changes: rules.listOf(rules.text),
  flux: rules.function,
  diffusivity: rules.function,
  dispersive: rules.boolean,
  monotone: rules.boolean,
  stepping: STEPPING,
};
