import Papa from "papaparse";
import { InputError } from "../../numerics/support/errors.ts";
import { join } from "../../numerics/support/paths.ts";
import { filesIn } from "./frames.ts";

const FILE = "history.csv";

/** The columns of a run's history. A last row that was cut short is left out. */
export function historyIn(folder: string): Record<string, number[]> {
  if (!filesIn(folder).includes(FILE)) {
    throw new InputError(`${folder} has no ${FILE}. Run with the writer history, which is among the standard ones.`);
  }
  const text = Deno.readTextFileSync(join(folder, FILE));
  const [names = [], ...rows] =
    Papa.parse<string[]>(text.slice(0, text.lastIndexOf("\n") + 1), { skipEmptyLines: true }).data;
  return Object.fromEntries(names.map((name, k) => [name, rows.map((row) => row[k]?.trim() ? Number(row[k]) : NaN)]));
}
