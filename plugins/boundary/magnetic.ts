import { checkOptions, type Plugin, type PointInTime, type Rule, rules } from "../../toolkit.ts";
import { boundaryCondition } from "./boundary_condition.ts";
import { type BoundaryOptions, boundaryRule } from "./condition.ts";
import { heldValues } from "./dirichlet.ts";
import { wallField } from "./wall_field.ts";

/** Options of {@linkcode fixedField}. */
export interface FixedFieldOptions extends BoundaryOptions {
  /** The field to hold, or a function that gives it. The default is the initial one. */
  B?: readonly number[] | ((point: PointInTime) => readonly number[]);
}

const fieldRule: Rule = {
  expected: "a vector, such as [0, 1], or a function of { x, y, z, t } that returns one",
  accepts: (value) => rules.function.accepts(value) || rules.listOf(rules.number).accepts(value),
};

/** Holds the magnetic field on a boundary and keeps the gas pressure. The flow needs a condition of its own there. */
export function fixedField(options: FixedFieldOptions): Plugin {
  checkOptions("fixedField", options, { on: boundaryRule, B: fieldRule }, ["on"]);
  const { on, B } = options;
  // A function that returns nothing is refused as an empty vector, and not taken to mean the initial field.
  const values = typeof B === "function" ? (point: PointInTime) => ({ B: B(point) ?? [] }) : { B };
  return boundaryCondition({
    name: "fixed-field",
    magnetic: true,
    on,
    options,
    prepare: (sim, faces) => heldValues(sim, faces, { on, values, fields: ["B"] }),
  });
}

/** Keeps B.n = 0 on a boundary. The flow needs a condition of its own there. */
export function conductingWall(options: BoundaryOptions): Plugin {
  checkOptions("conductingWall", options, { on: boundaryRule }, ["on"]);
  return boundaryCondition({
    name: "conducting-wall",
    kind: "wall",
    magnetic: true,
    on: options.on,
    options,
    prepare: wallField,
  });
}
