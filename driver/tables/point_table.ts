import { InputError } from "../../numerics/support/errors.ts";
import { readInputFile } from "../../numerics/support/input_file.ts";
import { decodeText, excerpt } from "../../numerics/support/text.ts";
import type { SampledTable } from "../../plugins/output/table_sampler.ts";
import { certainMark, type DecimalMark, doubtfulMark, parseNumber } from "./number_text.ts";
import type { TextTable } from "./table_layout.ts";

/** A CSV file of points, with any values at them. */
export interface PointTable extends SampledTable {
  /** The columns' names as written, without units such as "(m)". */
  readonly names: string[];
}

function findColumn({ names }: TextTable, name: string, path: string): number | undefined {
  const matching = (test: (candidate: string) => boolean): number[] =>
    names.flatMap((candidate, column) => test(candidate) ? [column] : []);
  const exact = matching((candidate) => candidate === name);
  const found = exact.length > 0 ? exact : matching((candidate) => candidate.toLowerCase() === name.toLowerCase());
  if (found.length > 1) {
    const columns = found.map((column) => column + 1).join(" and ");
    throw new InputError(`${path}: columns ${columns} could each be "${name}". Rename all but one.`);
  }
  return found[0];
}

/** The decimal mark that a column shows, else the one that the table shows; undefined if that leaves doubt. */
function decimalMarkOf({ rows, delimiter }: TextTable, column: number): DecimalMark | undefined {
  const marksIn = (cells: string[]): DecimalMark[] => [...new Set(cells.map(certainMark))].filter((mark) => !!mark);
  let marks = marksIn(rows.map((row) => row[column] ?? ""));
  if (marks.length === 0 && delimiter !== ",") marks = marksIn(rows.flat());
  if (marks.length > 0) return marks.length === 1 ? marks[0] : undefined;
  // Semicolons are the sign of a country where the point separates thousands.
  return delimiter === ";" ? undefined : ".";
}

function readColumn(table: TextTable, column: number, path: string): Float64Array {
  let decimalMark: DecimalMark | undefined;
  return Float64Array.from(table.rows, (row, index) => {
    const cell = row[column] ?? "";
    const refuse = (problem: string): never => {
      throw new InputError(`${path}, line ${table.lines[index]}, column "${table.names[column]}": ${problem}`);
    };
    if (cell === "") refuse("the cell is empty. Fill it in or delete the row.");
    const mark = doubtfulMark(cell);
    if (mark && mark !== (decimalMark ??= decimalMarkOf(table, column))) {
      refuse(
        `${excerpt(cell)} could be ${cell.replace(mark, ".")} or ${cell.replace(mark, "")}. ` +
          `Write it as ${cell}0 or ${cell.replace(mark, "")}.`,
      );
    }
    return parseNumber(cell) ?? refuse(`${excerpt(cell)} is not a finite number. Correct it or delete the row.`);
  });
}

/** Reads a point table from the bytes of the file at `path`. */
export async function parsePointTable(bytes: Uint8Array, path: string): Promise<PointTable> {
  const { splitTable } = await import("./table_layout.ts");
  const table = splitTable(decodeText(bytes).text, path);
  return {
    path,
    rows: table.rows.length,
    lines: table.lines,
    names: table.names,
    column(name: string): Float64Array | undefined {
      const column = findColumn(table, name, path);
      return column === undefined ? undefined : readColumn(table, column, path);
    },
  };
}

/** Reads a probe or reference CSV file, as a spreadsheet or a person may have written it. */
export async function readPointTable(path: string): Promise<PointTable> {
  return await parsePointTable(await readInputFile(path, "CSV file"), path);
}
