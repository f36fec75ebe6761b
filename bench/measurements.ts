import { availableParallelism, cpus, totalmem } from "node:os";
import { join } from "node:path";
import { InputError, messageOf } from "../numerics/support/errors.ts";
import type { Measurement, Settings } from "./part.ts";
import { PARTS } from "./parts/mod.ts";

const USE_ATHENA = ["athena", "curves"];

function hardware(): string {
  return `${cpus()[0]?.model.trim() || "an unnamed processor"} (${availableParallelism()} logical cores, ` +
    `${Math.round(totalmem() / 1e9)} GB, ${Deno.build.os} ${Deno.build.arch}, Deno ${Deno.version.deno})`;
}

/** The command that repeats one part, without this machine's paths. */
function commandFor(name: string, { repeats, quick, athena }: Settings): string {
  const peer = athena && USE_ATHENA.includes(name) && "--athena BINARY --athena-input FILE";
  return [
    `deno task bench ${name} --repeats ${repeats}`,
    quick && "--quick",
    peer,
    name === "baseline" && "--baseline DIR",
  ].filter(Boolean).join(" ");
}

/** Runs a part, and saves its raw results in `folder`. */
export async function measure(name: string, settings: Settings, folder: string): Promise<Measurement> {
  const results = await PARTS[name].measure(settings);
  const measurement = { command: commandFor(name, settings), hardware: hardware(), quick: settings.quick, results };
  await Deno.writeTextFile(join(folder, `${name}.json`), JSON.stringify(measurement));
  return measurement;
}

/** What `measure` saved. */
export function savedMeasurement(name: string, folder: string): Measurement {
  try {
    return JSON.parse(Deno.readTextFileSync(join(folder, `${name}.json`)));
  } catch (error) {
    throw new InputError(`${folder} has no usable results of ${name}. Run it without --saved. (${messageOf(error)})`);
  }
}
