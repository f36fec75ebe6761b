import { extname } from "node:path";
import { type Frame, framesIn } from "../driver/saved/frames.ts";
import { historyIn } from "../driver/saved/history.ts";
import type { Snapshot } from "../numerics/fem/snapshot.ts";
import { InputError, messageOf } from "../numerics/support/errors.ts";
import { dirname, join, resolve } from "../numerics/support/paths.ts";
import { safeFileName } from "../plugins/output/file_name.ts";
import { exists } from "../plugins/output/files.ts";
import { replaceFile } from "../plugins/output/replace_file.ts";
import { scalarField, scalarNames } from "../view/derived/fields.ts";
import { meshBounds } from "../view/derived/geometry.ts";
import { planeAxes } from "../view/derived/slice.ts";
import { cutPlotSvg, cutValues } from "../view/figures/cut_plot.ts";
import { fieldPictureSvg, type PictureOptions } from "../view/figures/field_picture.ts";
import { historyPlot } from "../view/figures/history_plot.ts";
import { svgToPng } from "../view/figures/render.ts";
import { extentOn, rangeOn } from "../view/figures/scales.ts";
import type { Command, Given } from "./command.ts";
import { numberOf } from "./flags.ts";
import { checkCombination, cutOf, intervalsOf, pictureOptionsOf, PLOT_FLAGS } from "./plot_flags.ts";
import { shortPath } from "./text.ts";

/** A figure as an SVG document or a GIF, and a word for it in a file's name. */
interface Figure {
  readonly contents: string | Uint8Array;
  readonly name: string;
}

async function historyFigure(folder: string, given: Given): Promise<Figure> {
  const columns = (given.history as string).split(",").map((name) => name.trim()),
    { scale, range, title } = pictureOptionsOf(given);
  const [[fit], [times]] = [intervalsOf(given, "fit"), intervalsOf(given, "window")];
  const { svg, rates } = await historyPlot(historyIn(folder), {
    columns,
    fit,
    times,
    range,
    title,
    log: scale && scale === "log",
  });
  for (const [name, rate] of Object.entries(rates)) {
    console.log(`Growth rate of ${name} from t = ${fit[0]} to ${fit[1]}: ${Number(rate.toPrecision(6))}`);
  }
  return { contents: svg, name: columns.join("_") };
}

function optionsFor(snapshot: Snapshot, given: Given): PictureOptions {
  const { field = scalarNames(snapshot)[0], ...options } = pictureOptionsOf(given), { mesh, fields } = snapshot;
  if (options.fieldLines && !fields.some(({ name }) => name === "B")) {
    throw new InputError("--field-lines needs a run with a magnetic field B.");
  }
  if (options.slice && mesh.dimension < 3) throw new InputError("--slice needs a 3D run. Leave it out.");
  const height = meshBounds(mesh)[planeAxes(options.slice?.axis ?? "z")[1]] ?? [0, 1];
  const [x, y = height] = intervalsOf(given, "window", [2, 4]);
  return { ...options, field, window: x && { x, y } };
}

function drawing(snapshot: Snapshot, given: Given, options: PictureOptions): Promise<string> {
  const cut = cutOf(given);
  return cut ? cutPlotSvg(snapshot, cut, options) : fieldPictureSvg(snapshot, options);
}

async function stillFigure(frames: readonly Frame[], given: Given): Promise<Figure> {
  const last = frames.at(-1)!.time, wanted = given.time ? numberOf("time", given.time as string) : last;
  const frame = frames.reduce((best, one) => Math.abs(one.time - wanted) < Math.abs(best.time - wanted) ? one : best);
  if (frame.time !== wanted) {
    console.log(`Note: the nearest saved time is ${frame.time}. They run from ${frames[0].time} to ${last}.`);
  }
  const snapshot = await frame.load(), options = optionsFor(snapshot, given);
  return {
    contents: await drawing(snapshot, given, options),
    name: `${options.field}${given.cut ? "_cut" : ""}_t${Number(frame.time.toPrecision(6))}`,
  };
}

async function animatedFigure(frames: readonly Frame[], given: Given): Promise<Figure> {
  if (frames.length < 2) {
    throw new InputError("The run has saved only one time. Save more, as with --output vtu:every=0.01.");
  }
  const options = optionsFor(await frames[0].load(), given), { field, scale = "linear" } = options, cut = cutOf(given);
  let [low, high] = [Infinity, -Infinity];
  for (const frame of options.range ? [] : frames) {
    const snapshot = await frame.load();
    const own = extentOn(scale, cut ? cutValues(snapshot, field, cut).y : scalarField(snapshot, field));
    low = Math.min(low, own[0]), high = Math.max(high, own[1]);
  }
  const range = options.range ?? rangeOn(scale, [low, high], field),
    { animation } = await import("../view/figures/animation.ts");
  return {
    contents: await animation(
      frames.length,
      async (k) => drawing(await frames[k].load(), given, { ...options, range }),
    ),
    name: field,
  };
}

/** The format, checked before anything is drawn. */
function extensionOf({ out, force, animate }: Given): string {
  const allowed = animate ? [".gif"] : [".png", ".svg"];
  if (typeof out !== "string") return allowed[0];
  const extension = extname(out).toLowerCase();
  if (!allowed.includes(extension)) {
    throw new InputError(
      `--out must end in ${allowed.join(" or ")}${
        animate ? " for an animation" : ", or with --animate in .gif"
      }, not "${out}".`,
    );
  }
  if (exists(out) && !force) throw new InputError(`${out} exists. Choose another --out, or add --force to replace it.`);
  return extension;
}

function newPath(folder: string, name: string, extension: string, force: boolean): string {
  for (let count = 1;; count++) {
    const path = join(folder, `plot_${safeFileName(name)}${count > 1 ? `-${count}` : ""}${extension}`);
    if (force || !exists(path)) return path;
  }
}

export default {
  operands: ["DIR"],
  flags: PLOT_FLAGS,
  examples: [
    "results/blast --field p --scale log --field-lines",
    "results/blast --cut -0.5,0,0.5,0 --time 0.004 --out cut.svg",
    "results/z-pinch --history kinetic --fit 2,5",
    "results/orszag-tang --animate",
  ],
  async execute([folder], given) {
    checkCombination(given);
    const extension = extensionOf(given);
    const { contents, name } = given.history
      ? await historyFigure(folder, given)
      : await (given.animate ? animatedFigure : stillFigure)(await framesIn(folder), given);
    const path = resolve(given.out as string ?? newPath(folder, name, extension, given.force === true));
    const bytes = extension === ".png" ? await svgToPng(contents as string) : contents;
    try {
      Deno.mkdirSync(dirname(path), { recursive: true });
      replaceFile(path, bytes);
    } catch (error) {
      throw new InputError(`Cannot write ${path}: ${messageOf(error)}. Choose another --out.`);
    }
    console.log(`Figure: ${shortPath(path)}`);
    return 0;
  },
} satisfies Command;
