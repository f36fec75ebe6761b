const LINE_WIDTH = 120;

/** A table whose first row is its head, aligned as `deno fmt` would. */
export function table(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, k) => Math.max(1, ...rows.map((row) => row[k].length)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |`;
  return [rows[0], widths.map((width) => "-".repeat(width)), ...rows.slice(1)].map(line).join("\n");
}

/** A paragraph broken into lines as `deno fmt` would. */
export function paragraph(text: string): string {
  return text.match(new RegExp(`\\S.{0,${LINE_WIDTH - 1}}(?= |$)|\\S+`, "g"))!.join("\n");
}

/** A whole number with its thousands marked. */
export function whole(count: number): string {
  return Math.round(count).toLocaleString("en-US");
}

/** An error, to three figures. */
export function scientific(value: number): string {
  return value.toExponential(2);
}

/** A table of some figures, each by its name and with a value for the degrees 1, 2 and 3. */
export function degreeTable(rows: Readonly<Record<string, readonly string[]>>): string {
  return table([["", "P1", "P2", "P3"], ...Object.entries(rows).map(([name, values]) => [name, ...values])]);
}
