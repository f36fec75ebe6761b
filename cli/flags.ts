import { InputError } from "../numerics/support/errors.ts";
import { RUN_RULES } from "../driver/options.ts";
import type { Flag, Given } from "./command.ts";

/** The flags that change the problem or the method. */
export const METHOD_FLAGS: Readonly<Record<string, Flag>> = {
  "degree": { value: "K", about: "polynomial degree: 1, 2 or 3" },
  "nodes": { value: "N", about: "makes the node spacing the domain's width / N, at any degree" },
  "adapt": { value: "L", about: "lets the mesh halve that spacing up to L times, where the flow needs it" },
  "max-nodes": { value: "N", about: "the most nodes that such a mesh may have" },
  "from": { value: "DIR", about: "start from an earlier run's last state and time, on any mesh and degree" },
  "end-time": { value: "T", about: "the time to run to" },
  "cfl": { value: "C", about: "Courant number (default: a safe share of the stability limit)" },
  "mesh": { value: "FILE", about: "a Gmsh file in place of the scenario's mesh" },
  "viscosity": { value: "PLUGIN", about: "a name with options (first-order:scale=0.25), none, or a module's path" },
  "cleaning": { value: "PLUGIN", about: "likewise, for the divergence of B" },
  "limiter": { value: "PLUGIN", about: "likewise, for positivity" },
  "integrator": { value: "PLUGIN", about: "likewise, for time stepping" },
  "indicator": { value: "PLUGIN", about: "likewise, for where --adapt refines" },
  "preset": { value: "paper", about: "the published method, with its misprints corrected and no limiter" },
  "set": { value: "NAME=VALUE", about: "a scenario parameter; may be repeated", repeats: true },
  "reference": { value: "FILE.csv", about: "true values at the end time, to measure the errors against" },
};

/** The flags that say where results go. */
export const FOLDER_FLAGS: Readonly<Record<string, Flag>> = {
  "out": { value: "DIR", about: "the folder for results (default: a new one under results/)" },
  "force": { about: "replace earlier results in that folder" },
};

/** The flags that say how a run is carried out. */
export const EXECUTION_FLAGS: Readonly<Record<string, Flag>> = {
  "threads": { value: "N", about: "default: what pays for this size" },
  "mpi": { about: "be one rank of a job that mpirun started" },
  "checkpoint-every": { value: "SECONDS", about: "wall-clock time between checkpoints (default 300; 0 for none)" },
  "max-wall-time": { value: "TIME", about: "stop with a checkpoint in time: seconds, or 90m, 12h, [D-]HH:MM:SS" },
};

const NUMERIC = ["degree", "nodes", "adapt", "max-nodes", "end-time", "cfl", "threads", "checkpoint-every"];

/** A flag's text as a number. */
export function numberOf(flag: string, text: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InputError(`--${flag} must be a number, not "${text}".`);
}

const SECONDS_IN: Readonly<Record<string, number>> = { "": 1, s: 1, m: 60, min: 60, h: 3600, d: 86400 };

/** A span of wall-clock time in seconds. Two parts, as in 1:30, are refused: batch systems disagree on what they mean. */
function secondsOf(flag: string, text: string): number {
  const [, amount, unit] = /^([\d.]+(?:e\+?\d+)?) ?(s|m|min|h|d|)$/i.exec(text.trim()) ?? [];
  const [, days = 0, hours, minutes, seconds] = /^(?:(\d+)-)?(\d+):(\d\d?):(\d\d?)$/.exec(text.trim()) ?? [];
  const total = amount
    ? Number(amount) * SECONDS_IN[unit.toLowerCase()]
    : ((+days * 24 + +hours) * 60 + +minutes) * 60 + +seconds;
  if (total > 0) return total;
  throw new InputError(`--${flag} must be a time above zero, as in 5400, 90m, 1.5h or 01:30:00, not "${text}".`);
}

function parametersOf(settings: readonly string[]): Record<string, string> {
  return Object.fromEntries(settings.map((setting) => {
    const equals = setting.indexOf("=");
    if (equals < 1) throw new InputError(`--set takes NAME=VALUE, not "${setting}".`);
    return [setting.slice(0, equals), setting.slice(equals + 1)];
  }));
}

function optionOf(flag: string, value: Given[string]): [string, unknown] {
  const name = flag.replace(/-(\w)/g, (_, letter) => letter.toUpperCase());
  if (flag === "set") return [name, parametersOf(value as string[])];
  if (flag === "max-wall-time" && value !== undefined) return [name, secondsOf(flag, value as string)];
  if (value === undefined || !NUMERIC.includes(flag) && flag !== "preset") return [name, value];
  const option = flag === "preset" ? value : numberOf(flag, value as string);
  const { accepts, expected } = RUN_RULES[name as keyof typeof RUN_RULES];
  if (accepts(option)) return [name, option];
  throw new InputError(`--${flag} must be ${expected}, not "${value}".`);
}

/** Flags as the options of the same names in code: `--end-time 1` becomes `{ endTime: 1 }`. */
export function optionsOf(given: Given): Record<string, unknown> {
  return Object.fromEntries(Object.entries(given).map(([flag, value]) => optionOf(flag, value)));
}
