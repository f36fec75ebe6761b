import { type Rule, rules } from "../../numerics/support/options.ts";

/** The rule for an object with at least these entries. */
export function objectWith(entries: Readonly<Record<string, Rule>> = {}): Rule {
  return {
    expected: "an object",
    accepts: (value) =>
      typeof value === "object" && value !== null && !Array.isArray(value) &&
      Object.entries(entries).every(([name, rule]) => rule.accepts((value as Record<string, unknown>)[name])),
  };
}

export const wholeNumber: Rule = {
  expected: "a whole number",
  accepts: (value) => value === 0 || rules.count.accepts(value),
};

export const optional = (rule: Rule): Rule => ({
  ...rule,
  accepts: (value) => value === undefined || rule.accepts(value),
});
