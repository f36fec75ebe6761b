import {
  checkOptions,
  fieldPicture,
  InputError,
  type PictureOptions,
  pictureRules,
  type Plugin,
  rules,
  scalarNames,
  scheduleRules,
  type Simulation,
  unknownName,
} from "../../toolkit.ts";
import { numberedFiles } from "./numbered_files.ts";
import { isOnStrip } from "./on_strip.ts";
import { scheduleOf, type SeriesOptions } from "./series.ts";

/** Options of {@linkcode pngWriter}. The default `field` is the first variable. */
export interface PngOptions extends SeriesOptions, Partial<PictureOptions> {}

/** Finds out before the run, not at its end, whether the picture can be drawn. */
function checkPicture({ layout, space }: Simulation, { field, fieldLines, profile, slice }: PictureOptions): void {
  const variables = layout.slots.map(({ primitive: name, components }) => ({ name, components }));
  const names = scalarNames({ fields: [...variables, { name: "viscosity", components: 1 }] });
  if (!names.includes(field)) throw unknownName("field", field, names);
  if (fieldLines && !layout.find("B")) throw new InputError('"fieldLines" needs equations with a magnetic field B.');
  if (slice && space.dimension < 3) throw new InputError('"slice" needs a 3D mesh. Leave it out.');
  if (profile && space.dimension > 2) throw new InputError('"profile" needs a 2D mesh. Leave it out.');
}

/** Draws one field: a picture with axes and a colour bar, a slice in 3D, or a line plot in 1D. */
export function pngWriter(options: PngOptions = {}): Plugin {
  checkOptions("pngWriter", options, { ...scheduleRules, ...pictureRules, label: rules.text });
  if (options.scale === "log" && options.range && options.range[0] <= 0) {
    throw new InputError(
      `pngWriter: a logarithmic scale cannot start at ${options.range[0]}. Give a range above zero.`,
    );
  }
  const { every: _every, times: _times, everySteps: _everySteps, label, ...appearance } = options;
  return {
    name: "png",
    role: "output",
    remeshable: true,
    gathers: true,
    options,
    schedule: scheduleOf(options),
    setup(sim) {
      const picture = {
        ...appearance,
        field: appearance.field ?? sim.layout.componentNames[0],
        profile: appearance.profile ?? (isOnStrip(sim) || undefined),
      };
      checkPicture(sim, picture);
      const files = numberedFiles(sim, label ?? picture.field, "png");
      async function output(): Promise<void> {
        const name = files.next(), snapshot = sim.snapshot();
        if (snapshot) files.write(`${name}.png`, await fieldPicture(snapshot, picture));
      }
      return { output, save: files.save, restore: files.restore };
    },
  };
}
