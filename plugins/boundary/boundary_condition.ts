import {
  type BoundaryFace,
  boundaryFaces,
  checkOptions,
  chosenGroups,
  type Hooks,
  InputError,
  type Plugin,
  rules,
  type Simulation,
  type Values,
} from "../../toolkit.ts";
import { claimedFaces } from "./claims.ts";
import {
  type BoundaryOptions,
  boundaryRules,
  type Condition,
  conditionFaces,
  type ConditionType,
  declarations,
  declare,
  entriesOf,
} from "./condition.ts";
import { type Constrain, constrained } from "./constraint.ts";
import { sharedHooks } from "./shared_hooks.ts";
import { keepingField, yieldingToConductors } from "./wall_field.ts";

/** What {@linkcode boundaryCondition} takes: either `constrain` or `prepare`. The default `kind` is "values". */
export interface ConditionDefinition<State = Values> extends BoundaryOptions, Partial<ConditionType> {
  /** The plugin's name. */
  readonly name: string;
  /** Its options, for the summary. The default is `{ on }`. */
  readonly options?: object;
  /** What it holds at each boundary point. The values may change with the time and the state, but not what is held. */
  readonly constrain?: Constrain<State>;
  /** For a condition that is not pointwise: sets it up on a rank's faces. `boundary` is the first of their names. */
  prepare?(sim: Simulation, faces: BoundaryFace[], boundary: string): Condition;
}

const RULES = {
  name: rules.text,
  ...boundaryRules,
  kind: rules.oneOf("open", "wall", "values"),
  magnetic: rules.boolean,
  keepsFlux: rules.boolean,
  options: rules.anything,
  constrain: {
    expected: "an object of variables, such as { m: 0 }, or a function of { x, y, z, t, normal } that returns one",
    accepts: (value: unknown) => typeof value === "function" || typeof value === "object" && value !== null,
  },
  prepare: rules.function,
};

function checkMagnetic(sim: Simulation): void {
  const claims = declarations(sim).filter(({ magnetic }) => magnetic).map(({ name, on }) => ({ name, covers: on }));
  claimedFaces(sim.space, claims, "magnetic");
  if (!sim.layout.find("B")) throw new InputError("these equations have no magnetic field B. Remove the condition.");
}

/**
 * Makes a boundary plugin. Its condition is imposed as a projection in L2 that keeps to the limiter's bounds, takes its
 * turn at corners, and is known to the cleaning and to diffusion.
 */
export function boundaryCondition<State = Values>(definition: ConditionDefinition<State>): Plugin {
  checkOptions("boundaryCondition", definition, RULES, ["name", "on"]);
  return conditionPlugin(definition);
}

/** The same without the check of the options, so that `on` may be empty. */
export function conditionPlugin<State = Values>(definition: ConditionDefinition<State>): Plugin {
  const { name, on, kind = "values", magnetic = false, keepsFlux, suddenStart, constrain, prepare } = definition;
  // It changes no result, so it is no part of the method that a checkpoint records.
  const { suddenStart: _, ...options } = (definition.options ?? { on }) as Partial<BoundaryOptions>;
  if (!constrain === !prepare) throw new InputError('boundaryCondition needs "constrain" or "prepare", and not both.');

  function conditionOn(sim: Simulation, faces: BoundaryFace[], boundary: string): Condition {
    // The faces of every such wall count, so that a corner between two plugins is still one.
    const alike = kind === "wall"
      ? conditionFaces(sim, (other) => other.kind === kind && other.magnetic === magnetic)
      : faces;
    const own = prepare ? prepare(sim, faces, boundary) : constrained(sim, faces, alike, constrain as Constrain);
    if (typeof own?.impose !== "function") throw new InputError('"prepare" must return an object with "impose".');
    if (magnetic || kind === "open") return own;
    return kind === "wall" ? keepingField(sim, faces, own) : yieldingToConductors(sim, faces, own);
  }

  function setup(sim: Simulation): Hooks | void {
    if (magnetic) checkMagnetic(sim);
    const [boundary = ""] = chosenGroups(sim.space, on).map(({ name }) => name).sort();
    const faces = boundaryFaces(sim.operators, on), entries = entriesOf(sim);
    entries.push({
      plugin,
      kind,
      magnetic,
      keepsFlux,
      suddenStart,
      boundary,
      faces,
      condition: conditionOn(sim, faces, boundary),
    });
    if (entries.length === declarations(sim).length) return sharedHooks(sim, entries);
  }

  const plugin: Plugin = {
    name,
    role: "boundary",
    remeshable: true,
    options,
    covers: magnetic ? undefined : on,
    setup,
  };
  declare(plugin, { name, on, kind, magnetic, keepsFlux });
  return plugin;
}
