import Papa from "papaparse";
import { InputError } from "../../numerics/support/errors.ts";
import { parseNumber } from "./number_text.ts";

/** A table's cells as trimmed text. */
export interface TextTable {
  /** What separates the cells: " " for any run of spaces, and "\n" if there is one column. */
  readonly delimiter: string;
  /** The header's cells, without their units. */
  readonly names: string[];
  /** The rows that hold data. A row may be shorter than the header. */
  readonly rows: string[][];
  /** The line on which each row starts, counted from 1. */
  readonly lines: number[];
}

interface Header {
  readonly index: number;
  readonly delimiter: string;
  readonly names: string[];
}

const DELIMITERS = [",", ";", "\t", "|"];
const SPACES = " ";
const ONE_COLUMN = "\n";
const MAX_LINES_BEFORE_HEADER = 1000;
const MAX_LINES_PER_ROW = 50;
const COMMENT = /^\s*#/;
/** "#DIV/0!", "#N/A" and their translations start like a comment, but stand for a missing number. */
const SPREADSHEET_ERROR = /^#([\p{Lu}/0\u00a1\u00bf]+[!?]|N\/?[ADV])$/u;
const MARKDOWN_FENCE = /^```\w*$/;

function isCoordinate(name: string): boolean {
  return /^[xyz]$/i.test(name);
}

/** The cells of one row, or undefined if its quotes do not pair up. */
function splitRow(text: string, delimiter: string): string[] | undefined {
  if (delimiter === SPACES) {
    const words = text.match(/"[^"]*"|\S+(\s[([][^\s()[\]]*[)\]])?/g) ?? [];
    return words.map((word) => word.replace(/^"(.*)"$/, "$1"));
  }
  if (delimiter === ONE_COLUMN) return [text.trim().replace(/^"(.*)"$/, "$1").trim()];
  const pieces = text.split(delimiter).map((piece) => piece.trim());
  if (!text.includes('"')) return pieces;
  // Papa Parse takes a quote after padding for ordinary text, so the padding goes first.
  const { data, errors } = Papa.parse<string[]>(pieces.join(delimiter), { delimiter, newline: "\r" });
  return errors.length > 0 ? undefined : data[0].map((cell) => cell.trim());
}

function headerAt(index: number, line: string, delimiter: string): Header {
  const cells = splitRow(line, delimiter) ?? [];
  return { index, delimiter, names: cells.map((cell) => cell.replace(/(\([^()]*\)|\[[^[\]]*\])$/, "").trim() || cell) };
}

/** The reading of a line that gives the most coordinate columns, if any gives one. */
function bestHeader(index: number, line: string, delimiters: readonly string[]): Header | undefined {
  const score = ({ names }: Header): number => names.filter(isCoordinate).length;
  const [best] = delimiters.map((delimiter) => headerAt(index, line, delimiter))
    .filter((header) => score(header) > 0)
    .sort((a, b) => score(b) - score(a) || b.names.length - a.names.length);
  return best?.names.length === 1 ? { ...best, delimiter: ONE_COLUMN } : best;
}

function fitsHeader(cells: string[] | undefined, { names }: Header): boolean {
  return cells?.length === names.length &&
    names.every((name, column) => !isCoordinate(name) || parseNumber(cells[column]) !== undefined);
}

function findHeader(lines: readonly string[]): Header | undefined {
  const top = lines.slice(0, MAX_LINES_BEFORE_HEADER);
  const declared = /^"?sep=(.)/i.exec(top.find((line) => line.trim() !== "") ?? "")?.[1];
  const delimiters = declared && !Papa.BAD_DELIMITERS.includes(declared) ? [declared] : DELIMITERS;
  for (const [index, line] of top.entries()) {
    const header = COMMENT.test(line) ? undefined : bestHeader(index, line, delimiters);
    if (header) return header;
  }
  // NumPy and gnuplot put the header in a comment, or between spaces. Prose can look the same, so the data must fit.
  for (const [index, line] of top.entries()) {
    const text = line.replace(COMMENT, "");
    const header = bestHeader(index, text, delimiters) ?? bestHeader(index, text, [SPACES]);
    if (!header || header.names.some((name) => /\s/.test(name))) continue;
    const next = top.slice(index + 1).find((below) => /[^\s#=-]/.test(below));
    if (next !== undefined && fitsHeader(splitRow(next, header.delimiter), header)) return header;
  }
  return undefined;
}

/** Whether a row starts with what a spreadsheet writes for a number that failed, or did not fit its column. */
function startsWithLostNumber([first = "", ...rest]: readonly string[], { names }: Header): boolean {
  return SPREADSHEET_ERROR.test(first) || (/^##+$/.test(first) && rest.length > 0 && rest.length === names.length - 1);
}

/** Whether a row has cells that no column accounts for, so that the others may have shifted. */
function overflows(cells: readonly string[], { names, delimiter }: Header): boolean {
  const named = names.findLastIndex((name) => name !== "") + 1;
  return cells.slice(names.length).some((cell) => cell !== "") ||
    (delimiter === "," && cells.slice(named).some((cell) => /^\d+$/.test(cell)));
}

/** Finds the header, the first line with a column x, y or z, and splits the rows below it. */
export function splitTable(text: string, path: string): TextTable {
  // DOS programs end a file with Ctrl-Z, and pasted text brings invisible marks.
  const fileLines = text.replaceAll("\x1a", "").replace(/[\ufeff\u200b\u200e\u200f]/g, "").split(/\r{0,2}\n|\r/);
  const header = findHeader(fileLines);
  if (!header) {
    throw new InputError(
      `${path} has no header line with a column x, y or z. ` +
        'Save it as CSV text, with a line such as "x,y" above the numbers.',
    );
  }
  const { delimiter, names } = header;
  const rows: string[][] = [], lines: number[] = [];
  for (let index = header.index + 1; index < fileLines.length; index++) {
    const line = index + 1;
    const refuse = (problem: string): never => {
      throw new InputError(`${path}, line ${line}: ${problem}`);
    };
    let row = fileLines[index];
    let cells = splitRow(row, delimiter);
    if (MARKDOWN_FENCE.test(row)) continue;
    if (COMMENT.test(row) && !startsWithLostNumber(cells ?? [], header)) {
      if (isCoordinate(names[0]) || !fitsHeader(cells, header)) continue;
      refuse('this could be a comment or a row whose label starts with "#". Delete the line or quote the label.');
    }
    while (!cells && index + 1 < fileLines.length && index + 1 < line + MAX_LINES_PER_ROW) {
      row += "\n" + fileLines[++index];
      cells = splitRow(row, delimiter);
    }
    if (!cells) return refuse('a quoted cell is not closed properly. Close it, and write a quote inside it as "".');
    if (cells.every((cell) => cell === "")) continue;
    // Between spaces an empty cell leaves no trace, so a short row cannot be placed either.
    if (overflows(cells, header) || (delimiter === SPACES && cells.length < names.length)) {
      refuse(
        `the row has ${cells.length} cells, which do not match the header's columns (${names.join(", ")}). ` +
          "Name every column, and quote any cell that holds the separator, as a decimal comma may.",
      );
    }
    rows.push(cells);
    lines.push(line);
  }
  if (rows.length === 0) throw new InputError(`${path} has no rows below its header on line ${header.index + 1}.`);
  return { delimiter, names, rows, lines };
}
