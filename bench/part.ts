import type { LinePlotOptions } from "../view/figures/line_plot.ts";
import type { Athena } from "./peers/athena.ts";

/** How to measure. */
export interface Settings {
  /** The runs that each median is taken over. */
  readonly repeats: number;
  /** Tiny problems, which try the benchmark itself and say nothing about speed. */
  readonly quick: boolean;
  readonly athena?: Athena;
  /** The folder of another checkout, with its libraries installed. */
  readonly baseline?: string;
  /** A Python that can import DOLFINx. */
  readonly python: string;
}

/** Rows of cells, headings first. */
export type Table = readonly (readonly string[])[];

/** A figure that should stay on one side of a bound. */
export interface Target {
  readonly name: string;
  /** Absent if it takes a run that was not made. */
  readonly figure?: number;
  readonly sense: "at most" | "at least" | "under" | "above";
  readonly bound: number;
}

/** What a part has to show. */
export interface Report {
  /** Paragraphs and tables, which are printed. */
  readonly blocks: readonly (string | Table)[];
  /** The few of those figures that the page shows. */
  readonly brief: readonly (string | Table)[];
  readonly targets?: readonly Target[];
  /** By file name, without the extension. */
  readonly plots?: Readonly<Record<string, LinePlotOptions>>;
}

/** One benchmark. Measuring and reporting are apart, so that saved results can be reported again. */
export interface Part<Results = unknown> {
  readonly about: string;
  /** The results must survive JSON. */
  measure(settings: Settings): Promise<Results>;
  report(results: Results): Report;
}

/** A part's results, and how they came about. */
export interface Measurement {
  readonly command: string;
  readonly hardware: string;
  readonly quick: boolean;
  readonly results: unknown;
}
