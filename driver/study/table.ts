import { csvLine } from "../../plugins/output/csv.ts";

export const NORMS = ["L1", "L2", "Linf"] as const;

/** Rows with the same keys as CSV. What is missing, or is not a finite number, is an empty cell. */
export function csvTable(rows: readonly Readonly<Record<string, string | number | undefined>>[]): string {
  const cells = rows.map((row) =>
    Object.values(row).map((value) => typeof value === "string" || Number.isFinite(value) ? value! : "")
  );
  return [Object.keys(rows[0]), ...cells].map(csvLine).join("");
}
