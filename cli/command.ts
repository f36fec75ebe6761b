import { parseArgs } from "node:util";
import { InputError, unknownName } from "../numerics/support/errors.ts";
import { PROGRAM } from "./invocation.ts";

/** One flag of a command. */
export interface Flag {
  /** What its value is called in the help. A flag without one is a switch. */
  readonly value?: string;
  readonly about: string;
  readonly repeats?: boolean;
}

/** The flags that were given: text, true for a switch, or a list for one that repeats. */
export type Given = Readonly<Record<string, string | boolean | string[] | undefined>>;

/** A word after `alfven`. */
export interface Command {
  /** Its arguments, such as "SCENARIO". */
  readonly operands: readonly string[];
  readonly flags: Readonly<Record<string, Flag>>;
  /** Printed after the flags in the help. */
  readonly examples?: readonly string[];
  /** Returns the exit code. */
  execute(operands: string[], given: Given): number | Promise<number>;
}

/** Splits the words after a command into its operands and flags, refusing anything else. */
export function parseCommandLine(name: string, command: Command, args: string[]): [string[], Given] {
  const { flags } = command, operands: string[] = [], given: Record<string, Given[string]> = {};
  const options = Object.fromEntries(
    Object.entries(flags).map(([flag, { value }]) => [flag, { type: value ? "string" as const : "boolean" as const }]),
  );
  for (const token of parseArgs({ args, options, strict: false, allowPositionals: true, tokens: true }).tokens) {
    if (token.kind === "positional") operands.push(token.value);
    if (token.kind !== "option") continue;
    if (!Object.hasOwn(flags, token.name)) {
      throw unknownName("flag", args[token.index].split("=")[0], Object.keys(flags).map((flag) => `--${flag}`));
    }
    const { value, repeats } = flags[token.name], text = token.value as string | undefined;
    if (value && (!text || text.startsWith("--"))) throw new InputError(`${token.rawName} needs a value: ${value}.`);
    if (!value && text !== undefined) throw new InputError(`${token.rawName} takes no value.`);
    given[token.name] = repeats ? [...given[token.name] as string[] ?? [], text!] : text ?? true;
  }
  if (operands.length === command.operands.length) return [operands, given];
  const problem = operands.length < command.operands.length
    ? `${command.operands[operands.length]} is missing`
    : `"${operands[command.operands.length]}" is one word too many`;
  throw new InputError(`${problem}. Usage: ${usageOf(name, command)}. See --help.`);
}

function usageOf(name: string, { operands, flags }: Command): string {
  return [PROGRAM, name, ...operands, ...Object.keys(flags).length > 0 ? ["[FLAGS]"] : []].join(" ");
}

/** Rows of cells as aligned text. */
export function columns(rows: readonly (readonly string[])[], indent = "  "): string {
  const widthOf = (k: number): number => Math.max(...rows.map((row) => k + 1 < row.length ? row[k].length : 0));
  return rows.map((row) => (indent + row.map((cell, k) => cell.padEnd(widthOf(k))).join("  ")).trimEnd()).join("\n");
}

/** The text of `alfven COMMAND --help`. */
export function helpOf(name: string, about: string, command: Command): string {
  const flags = Object.entries(command.flags).map(([flag, { value = "", about }]) => [`--${flag} ${value}`, about]);
  const examples = command.examples?.map((example) => `  ${PROGRAM} ${name} ${example}`).join("\n");
  const parts = [`Usage: ${usageOf(name, command)}`, about, columns(flags), examples && `Examples:\n${examples}`];
  return parts.filter(Boolean).join("\n\n");
}
