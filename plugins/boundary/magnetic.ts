import { checkOptions, type Plugin, type PointInTime, type Rule, rules } from "../../toolkit.ts";
import { boundaryCondition } from "./boundary_condition.ts";
import { type BoundaryOptions, boundaryRules } from "./condition.ts";
import { heldValues } from "./dirichlet.ts";
import { wallField } from "./wall_field.ts";

/** Options of {@linkcode fixedField}. */
export interface FixedFieldOptions extends BoundaryOptions {
  /** The field to hold, or a function that gives it. The default is the initial one. */
  B?: readonly number[] | ((point: PointInTime) => readonly number[]);
}

/** Options of {@linkcode conductingWall}. */
export interface ConductingWallOptions extends BoundaryOptions {
  /** "zero", the default, allows no field through the wall. "frozen" keeps the initial one, and ties the gas to it. */
  normalField?: "zero" | "frozen";
}

const fieldRule: Rule = {
  expected: "a vector, such as [0, 1], or a function of { x, y, z, t } that returns one",
  accepts: (value) => rules.function.accepts(value) || rules.listOf(rules.number).accepts(value),
};

/** Holds the magnetic field on a boundary and keeps the gas pressure. The flow needs a condition of its own there. */
export function fixedField(options: FixedFieldOptions): Plugin {
  checkOptions("fixedField", options, { ...boundaryRules, B: fieldRule }, ["on"]);
  const { on, suddenStart, B } = options;
  // A function that returns nothing is refused as an empty vector, and not taken to mean the initial field.
  const values = typeof B === "function" ? (point: PointInTime) => ({ B: B(point) ?? [] }) : { B };
  return boundaryCondition({
    name: "fixed-field",
    magnetic: true,
    on,
    suddenStart,
    options,
    prepare: (sim, faces) => heldValues(sim, faces, { on, values, fields: ["B"] }),
  });
}

/** Keeps B.n on a boundary at zero, or as it starts. The flow needs a condition of its own there. */
export function conductingWall(options: ConductingWallOptions): Plugin {
  checkOptions("conductingWall", options, { ...boundaryRules, normalField: rules.oneOf("zero", "frozen") }, ["on"]);
  return boundaryCondition({
    name: "conducting-wall",
    kind: "wall",
    magnetic: true,
    keepsFlux: options.normalField === "frozen",
    on: options.on,
    suddenStart: options.suddenStart,
    options,
    prepare: (sim, faces) => wallField(sim, faces, options.normalField === "frozen"),
  });
}
