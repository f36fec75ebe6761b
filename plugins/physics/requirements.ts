import {
  describePlace,
  InputError,
  messageOf,
  type Point,
  quote,
  type Rule,
  rules,
  type Simulation,
  type Slot,
} from "../../toolkit.ts";

/** The rule for an option that is either a value or a function `of` something that gives one. */
export function valueOrFunction(rule: Rule, of: string): Rule {
  return {
    expected: `${rule.expected}, or a function of ${of} that returns one`,
    accepts: (value) => rule.accepts(value) || rules.function.accepts(value),
  };
}

/** A point as it appears in messages. */
export function describePoint({ space }: Simulation, { x, y, z }: Point): string {
  return describePlace([x, y, z].slice(0, space.dimension));
}

/** An option that may depend on the place, as a function that refuses values against the rule. */
export function checkedProfile<Value>(
  sim: Simulation,
  name: string,
  given: Value | ((point: Point) => Value),
  rule: Rule,
): (point: Point) => Value {
  if (typeof given !== "function") {
    if (rule.accepts(given)) return () => given;
    throw new InputError(`"${name}" must be ${rule.expected}, not ${quote(given)}.`);
  }
  return (point) => {
    let value: Value;
    try {
      value = (given as (point: Point) => Value)(point);
    } catch (error) {
      throw new InputError(`"${name}" threw at ${describePoint(sim, point)}: ${messageOf(error)}`);
    }
    if (rule.accepts(value)) return value;
    throw new InputError(`"${name}" at ${describePoint(sim, point)} must be ${rule.expected}, not ${quote(value)}.`);
  };
}

/** A variable that a plugin cannot do without. */
export function neededVariable({ layout, plugins }: Simulation, name: string): Slot {
  const slot = layout.find(name);
  if (slot) return slot;
  throw new InputError(
    `the equations "${
      plugins[0].name
    }" have no variable ${name}. Remove this plugin, or use equations such as idealMhd.`,
  );
}
