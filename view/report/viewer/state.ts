import type { Point, Run, Study } from "./runs.ts";

/** What the reader has chosen. */
export interface State {
  /** The scalar on show. */
  field: string;
  /** An index into the study's times. */
  timeIndex: number;
  /** The run that is subtracted from the others, in the difference view. */
  baseline: Run | undefined;
  /** The runs that are switched on. */
  visible: readonly Run[];
  /** Whether the colour scale stays as it is while the time changes. */
  holdScale: boolean;
  /** Whether the colours follow the logarithm. Differences never do. */
  logScale: boolean;
  /** Whether the elements are drawn. */
  showMesh: boolean;
  /** The ends of the line slice. */
  line: readonly [Point, Point];
  /** The place in the middle of each panel, and the magnification over the whole domain. */
  view: { readonly centre: Point; readonly zoom: number };
  /** The place under the pointer. */
  pointer: Point | undefined;
  /** The width of the page, in pixels. */
  width: number;
}

/** Changes the state, and so redraws what depends on it. */
export type Update = (change: Partial<State>) => void;

/** Whether any of these parts of the state changed since the last drawing. */
export type Changed = (...parts: (keyof State)[]) => boolean;

/** The place at the given shares of the domain's width and height. */
export function placeAt({ bounds: [x, y] }: Study, across: number, up: number): Point {
  return [(1 - across) * x[0] + across * x[1], (1 - up) * y[0] + up * y[1]];
}

/** The line through the middle of the domain along an axis. */
export function middleLine(study: Study, axis: 0 | 1): [Point, Point] {
  return axis === 0
    ? [placeAt(study, 0, 0.5), placeAt(study, 1, 0.5)]
    : [placeAt(study, 0.5, 0), placeAt(study, 0.5, 1)];
}

/** The view of the whole domain. */
export function wholeView(study: Study): State["view"] {
  return { centre: placeAt(study, 0.5, 0.5), zoom: 1 };
}

/** The first field of every run at the last time. */
export function initialState(study: Study): State {
  return {
    field: study.fields[0],
    timeIndex: study.times.length - 1,
    baseline: undefined,
    visible: study.runs,
    holdScale: false,
    logScale: false,
    showMesh: false,
    line: middleLine(study, study.lineAxis ?? 0),
    view: wholeView(study),
    pointer: undefined,
    width: 0,
  };
}
