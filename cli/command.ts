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
  const words = args.values();
  for (const word of words) {
    if (word === "--") operands.push(...words);
    else if (word === "-" || !word.startsWith("-")) operands.push(word);
    else {
      const [, written, attached] = /^([^=]*)(?:=(.*))?$/s.exec(word)!, flag = written.slice(2);
      if (!written.startsWith("--") || !Object.hasOwn(flags, flag)) {
        throw unknownName("flag", written, Object.keys(flags).map((known) => `--${known}`));
      }
      const { value, repeats } = flags[flag], text = attached ?? (value ? words.next().value : undefined);
      if (value && (!text || text.startsWith("--"))) throw new InputError(`${written} needs a value: ${value}.`);
      if (!value && text !== undefined) throw new InputError(`${written} takes no value.`);
      given[flag] = repeats ? [...given[flag] as string[] ?? [], text!] : text ?? true;
    }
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
