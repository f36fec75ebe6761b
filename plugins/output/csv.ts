/** A spreadsheet runs a cell that starts with one of these as a formula, even inside quotes. */
const FORMULA_START = /^(\s*[=+\-@]|[\t\r])/;
/** Semicolons and tabs count too, because spreadsheets in many locales split on them. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;

function csvCell(value: string | number): string {
  if (typeof value === "number") return String(value);
  const text = FORMULA_START.test(value) ? `'${value}` : value;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One CSV row, ending in a newline. Numbers read back exactly; text cannot become a spreadsheet formula. */
export function csvLine(values: readonly (string | number)[]): string {
  return values.map(csvCell).join(",") + "\n";
}
