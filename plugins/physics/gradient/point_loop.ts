// The loop that shows a law its quantities by name at each quadrature point. It is written out as text for each law,
// because only then can the engine inline the law and reach its members without a search.
import type { GradientTerm, Simulation } from "../../../toolkit.ts";
import type { Arrangement, Placed } from "./arrangement.ts";
import type { Coefficients } from "./coefficients.ts";
import type { GradientLaw } from "./law.ts";

const AXES = ["x", "y", "z"];
const quoted = JSON.stringify;

/** The text of a loop, as it is put together. */
class Draft {
  readonly before: string[] = [];
  readonly after: string[] = [];
  #vectors = 0;

  /** `axes` are those along which there are derivatives and fluxes. */
  constructor(readonly axes: readonly string[]) {}

  get declarations(): string[] {
    return Array.from({ length: this.#vectors }, (_, k) => `const v${k} = new Float64Array(3);`);
  }

  /** The first value of a scalar, which each point then sets. */
  scalar(name: string, text: string): string {
    this.before.push(`values[${quoted(name)}] = ${text};`);
    return "NaN";
  }

  value({ name, first, length }: Placed): string {
    if (length === 1) return this.scalar(name, `w[at + ${first}]`);
    const v = `v${this.#vectors++}`;
    for (let c = 0; c < length; c++) this.before.push(`${v}[${c}] = w[at + ${first + c}];`);
    return v;
  }

  gradient(placed: Placed): string {
    return this.#byAxis(placed, (part, axis, at) => this.before.push(`${part} = d${axis}[${at}];`));
  }

  /** The form is that of +div T. */
  flux(placed: Placed): string {
    return this.#byAxis(placed, (part, axis, at) => this.after.push(`f${axis}[${at}] = -${part}, ${part} = 0;`));
  }

  /** A vector for a scalar, and three for a vector. `link` is shown each part that has a place among a point's numbers. */
  #byAxis({ first, length }: Placed, link: (part: string, axis: string, at: string) => void): string {
    const rows = (length > 1 ? [0, 1, 2] : [0]).map((c) => {
      const v = `v${this.#vectors++}`;
      if (c < length) this.axes.forEach((axis, j) => link(`${v}[${j}]`, axis, `at + ${first + c}`));
      return v;
    });
    return length > 1 ? `[${rows}]` : rows[0];
  }
}

export function pointLoop(
  { space }: Simulation,
  law: GradientLaw,
  { used, derived, varying, changed }: Arrangement,
  { constants, profiles }: Coefficients,
): GradientTerm["flux"] {
  const draft = new Draft(AXES.slice(0, space.isAxisymmetric ? 3 : space.dimension)),
    quantities = [...used, ...derived];
  const object = (members: string[][]): string => `{ ${members.map(([name, text]) => `${quoted(name)}: ${text}`)} }`;
  const values = object([
    ...quantities.map((placed) => [placed.name, draft.value(placed)]),
    // Above degree 1 the interpolant of a coefficient can dip below zero.
    ...varying.map(({ name, first }) => [name, draft.scalar(name, `Math.max(0, w[at + ${first}])`)]),
    ...Object.keys(profiles).map((
      name,
      k,
      { length },
    ) => [name, draft.scalar(name, `profiles[${length} * point + ${k}]`)]),
    ...Object.entries(constants).map(([name, value]) => [name, String(value)]),
  ]);
  const gradient = object(quantities.map((placed) => [placed.name, draft.gradient(placed)]));
  const flux = object(law.changes.map((name) => [
    name,
    draft.flux(changed.find((placed) => placed.name === name) ?? { name, first: 0, length: 0 }),
  ]));
  return new Function(
    "law",
    `${draft.declarations.join("\n")}
    const values = ${values}, gradient = ${gradient}, flux = ${flux};
    return function lawAtPoints({ w, dx, dy, dz, fx, fy, fz }, count, stride, profiles) {
      for (let point = 0, at = 0; point < count; point++, at += stride) {
        ${draft.before.join("\n")}
        law.flux(values, gradient, flux);
        ${draft.after.join("\n")}
      }
    };`,
  )(law);
}
