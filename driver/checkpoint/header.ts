import { type Rule, rules } from "../../numerics/support/options.ts";
import type { Handover } from "../handover.ts";
import type { Contents } from "./format.ts";
import { objectWith, optional, wholeNumber } from "./header_rules.ts";

/**
 * A checkpoint's header. Within a format version, names may be added but never removed or given another meaning, and
 * a reader ignores those that it does not know.
 */
export interface CheckpointHeader<Run = unknown> extends Contents, Handover {
  /** The conserved variables, in the order in which the field "state" holds them. */
  readonly variables: readonly { readonly name: string; readonly components: number }[];
  /** Enough of the nodes to notice others. */
  readonly mesh: { readonly bounds: readonly (readonly number[])[]; readonly fingerprint: number };
  /** What the caller needs to carry on. */
  readonly run: Run;
}

/** What each entry of a header must be, but for `run`. */
export const HEADER_RULES: Readonly<Record<string, Rule>> = {
  nodes: rules.count,
  fields: rules.listOf(objectWith({ name: rules.text, width: rules.count })),
  time: rules.nonNegative,
  step: wholeNumber,
  dt: rules.nonNegative,
  surplus: optional(rules.listOf(rules.number)),
  variables: rules.listOf(objectWith({ name: rules.text, components: rules.count })),
  mesh: objectWith({ bounds: rules.listOf(rules.listOf(rules.number)), fingerprint: rules.number }),
  plugins: objectWith(),
};
