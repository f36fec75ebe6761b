import { type Rule, rules } from "../../numerics/support/options.ts";
import type { Contents } from "./format.ts";

/**
 * A checkpoint's header. Within a format version, names may be added but never removed or given another meaning, and
 * a reader ignores those that it does not know.
 */
export interface CheckpointHeader<Run = unknown> extends Contents {
  readonly time: number;
  readonly step: number;
  readonly dt: number;
  /** The conserved variables, in the order in which the field "state" holds them. */
  readonly variables: readonly { readonly name: string; readonly components: number }[];
  /** Enough of the mesh to notice another one. */
  readonly mesh: { readonly bounds: readonly (readonly number[])[]; readonly fingerprint: number };
  /** What each plugin's `save` returned. */
  readonly plugins: Readonly<Record<string, unknown>>;
  /** What the caller needs to carry on. */
  readonly run: Run;
}

/** The rule for an object with at least these entries. */
export function objectWith(entries: Readonly<Record<string, Rule>> = {}): Rule {
  return {
    expected: "an object",
    accepts: (value) =>
      typeof value === "object" && value !== null && !Array.isArray(value) &&
      Object.entries(entries).every(([name, rule]) => rule.accepts((value as Record<string, unknown>)[name])),
  };
}

/** What each entry of a header must be, but for `run`. */
export const HEADER_RULES: Readonly<Record<string, Rule>> = {
  nodes: rules.count,
  fields: rules.listOf(objectWith({ name: rules.text, width: rules.count })),
  time: rules.nonNegative,
  step: { expected: "a whole number", accepts: (value) => value === 0 || rules.count.accepts(value) },
  dt: rules.nonNegative,
  variables: rules.listOf(objectWith({ name: rules.text, components: rules.count })),
  mesh: objectWith({ bounds: rules.listOf(rules.listOf(rules.number)), fingerprint: rules.number }),
  plugins: objectWith(),
};
