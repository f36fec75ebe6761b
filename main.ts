import { columns, type Command, helpOf, parseCommandLine } from "./cli/command.ts";
import { reportError } from "./cli/failure.ts";
import { PROGRAM, TASK_FOLDER } from "./cli/invocation.ts";
import { guardSignals } from "./cli/signals.ts";
import { ignoreLostTerminal } from "./cli/terminal.ts";
import { unknownName } from "./numerics/support/errors.ts";

/** Each command is loaded only when it is used, which keeps `--help` quick. */
const COMMANDS: Record<string, { about: string; load(): Promise<{ default: Command }> }> = {
  run: { about: "Runs a built-in scenario or a scenario module.", load: () => import("./cli/run.ts") },
  resume: { about: "Carries a run on from its checkpoint.", load: () => import("./cli/resume.ts") },
  compare: {
    about: "Runs every combination of plugins and settings, and ranks them.",
    load: () => import("./cli/compare.ts"),
  },
  converge: {
    about: "Measures errors and their rates on finer and finer meshes.",
    load: () => import("./cli/converge.ts"),
  },
  plot: { about: "Draws a figure from the results of a run.", load: () => import("./cli/plot.ts") },
  mesh: { about: "Describes a Gmsh file and draws its boundaries.", load: () => import("./cli/mesh.ts") },
  new: { about: "Writes NAME.ts, a scenario or a plugin to start from.", load: () => import("./cli/new.ts") },
  list: { about: "Lists the built-in scenarios and plugins.", load: () => import("./cli/list.ts") },
};

const isHelp = (word: string): boolean => word === "--help" || word === "-h";

async function main([name, ...args]: string[]): Promise<number> {
  if (name === undefined || name === "help" || isHelp(name)) {
    const commands = columns(Object.entries(COMMANDS).map(([word, { about }]) => [word, about]));
    console.log(`Usage: ${PROGRAM} COMMAND\n\n${commands}\n\nEach takes --help.`);
    return 0;
  }
  if (!Object.hasOwn(COMMANDS, name)) throw unknownName("command", name, Object.keys(COMMANDS));
  const { default: command } = await COMMANDS[name].load();
  if (!args.some(isHelp)) return await command.execute(...parseCommandLine(name, command, args));
  console.log(helpOf(name, COMMANDS[name].about, command));
  return 0;
}

guardSignals();
ignoreLostTerminal();
// The user's paths start where the user is.
if (TASK_FOLDER) Deno.chdir(TASK_FOLDER);

Deno.exit(await main(Deno.args).catch(reportError));
