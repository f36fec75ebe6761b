// The flags of the command plot, and the options that they stand for.
import { InputError } from "../numerics/support/errors.ts";
import type { Interval } from "../view/derived/geometry.ts";
import type { Cut } from "../view/figures/cut_plot.ts";
import { type PictureOptions, pictureRules } from "../view/figures/field_picture.ts";
import type { Flag, Given } from "./command.ts";
import { numberOf } from "./flags.ts";

export const PLOT_FLAGS: Readonly<Record<string, Flag>> = {
  "field": { value: "NAME", about: "a component or a derived field (default: the first variable)" },
  "time": { value: "T", about: "takes the nearest saved time (default: the last)" },
  "scale": { value: "KIND", about: "linear, log, or symmetric about zero" },
  "range": { value: "LOW,HIGH", about: "the ends of the colour bar, or of a line plot's vertical axis" },
  "window": { value: "X0,X1[,Y0,Y1]", about: "the part to show; a line plot takes two numbers" },
  "colours": { value: "NAME", about: "viridis, grey, inferno, cividis, turbo or blue-red" },
  "mesh": { about: "draw the elements" },
  "field-lines": { about: "draw the lines of B" },
  "slice": { value: "AXIS[=AT]", about: "where to cut a 3D run, as in x=0.1 (default: the middle in z)" },
  "cut": { value: "X0,Y0,X1,Y1", about: "plot the field along the line between two points, which in 3D have a z too" },
  "animate": { about: "a GIF of all saved times, on one scale" },
  "history": { value: "LIST", about: "plot these columns of history.csv against time" },
  "fit": { value: "T0,T1", about: "fit an exponential to each of them between two times, and print its rate" },
  "title": { value: "TEXT", about: "in place of the field and the time" },
  "out": { value: "FILE", about: "a .png, .svg or .gif file (default: a new one in DIR)" },
  "force": { about: "replace that file" },
};

const FOR_HISTORY = ["history", "fit", "scale", "range", "window", "title", "out", "force"];
const NOT_FOR_CUT = ["mesh", "field-lines", "slice", "colours"];

function numbersOf(given: Given, flag: string, counts: readonly number[]): number[] | undefined {
  if (given[flag] === undefined) return;
  const text = given[flag] as string, items = text.replace(/[[\]()]/g, "").split(/[,:]/);
  if (!counts.includes(items.length)) throw new InputError(`--${flag} takes ${PLOT_FLAGS[flag].value}, not "${text}".`);
  return items.map((item) => numberOf(flag, item));
}

/** One interval for each two numbers of a flag. */
export function intervalsOf(given: Given, flag: string, counts: readonly number[] = [2]): Interval[] {
  const numbers = numbersOf(given, flag, counts) ?? [];
  const intervals = numbers.flatMap((low, k): Interval[] => k % 2 ? [] : [[low, numbers[k + 1]]]);
  if (intervals.every(([low, high]) => low < high)) return intervals;
  throw new InputError(`--${flag} needs the lower number first, not "${given[flag]}".`);
}

export function cutOf(given: Given): Cut | undefined {
  const numbers = numbersOf(given, "cut", [2, 4, 6]);
  return numbers && [numbers.slice(0, numbers.length / 2), numbers.slice(numbers.length / 2)];
}

/** Refuses flags that would have no effect. */
export function checkCombination(given: Given): void {
  const flags = Object.keys(given);
  const [kind, idle] = given.history
    ? ["history", flags.find((flag) => !FOR_HISTORY.includes(flag))]
    : given.animate && given.time
    ? ["animate", "time"]
    : ["cut", given.cut && flags.find((flag) => NOT_FOR_CUT.includes(flag))];
  if (idle) throw new InputError(`--${idle} has no effect with --${kind}. Leave one out.`);
  if (given.fit && !given.history) throw new InputError("--fit needs a curve. Name it, as in --history kinetic.");
  if (given.history && given.scale === "symmetric") {
    throw new InputError("A history's scale is linear or log. Give --range to centre it.");
  }
}

/** All but the window, whose height may have to come from the mesh. */
export function pictureOptionsOf(given: Given): Partial<PictureOptions> {
  const [axis, at] = (given.slice as string | undefined)?.split("=") ?? [];
  const slice = axis === undefined ? undefined : { axis, at: at === undefined ? undefined : numberOf("slice", at) };
  const { field, scale, colours, title, mesh } = given;
  const options = {
    field,
    scale,
    colours,
    title,
    mesh,
    slice,
    fieldLines: given["field-lines"],
    range: intervalsOf(given, "range")[0],
  };
  for (const name of ["scale", "colours", "slice"] as const) {
    if (options[name] === undefined || pictureRules[name].accepts(options[name])) continue;
    const expected = name === "slice" ? "x, y or z, perhaps with a place, as in x=0.1" : pictureRules[name].expected;
    throw new InputError(`--${name} must be ${expected}, not "${given[name]}".`);
  }
  return options as Partial<PictureOptions>;
}
