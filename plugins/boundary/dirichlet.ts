import {
  type BoundaryFace,
  checkOptions,
  InputError,
  type Plugin,
  type Rule,
  rules,
  type Simulation,
  unknownName,
} from "../../toolkit.ts";
import { boundaryCondition } from "./boundary_condition.ts";
import { type BoundaryOptions, boundaryRules, type Condition, ownedNodes } from "./condition.ts";
import { componentSlides } from "./layer.ts";
import {
  type BoundaryValues,
  initialValues,
  movedComponents,
  primitiveWriter,
  valuesRule,
  valueTable,
} from "./values.ts";

/** Options of {@linkcode dirichlet}. */
export interface DirichletOptions extends BoundaryOptions {
  /** The values to hold, in place of the initial ones. */
  values?: BoundaryValues;
  /** The primitive variables or components to hold, such as ["rho", "ux"]. By default, those in `values`, or all. */
  fields?: readonly string[];
}

const fieldsRule: Rule = {
  expected: 'a list of one or more variables, such as ["rho", "u"]',
  accepts: (value) => rules.listOf(rules.text).accepts(value) && (value as string[]).length > 0,
};

/** For each component, whether `fields` names it. */
function chosenComponents({ layout, plugins }: Simulation, fields?: readonly string[]): boolean[] {
  const variables = layout.slots.flatMap(({ primitive, components }) => new Array<string>(components).fill(primitive));
  if (!fields) {
    // A cleaning potential and the normal field make one pair of waves, which takes one condition: that on the field.
    const potentials = plugins.flatMap(({ role, unknowns = [] }) => role === "cleaning" ? unknowns : []);
    return variables.map((variable) => !potentials.some(({ name }) => name === variable));
  }
  const known = [...new Set([...variables, ...layout.componentNames])];
  for (const name of fields) if (!known.includes(name)) throw unknownName("primitive variable", name, known);
  return variables.map((variable, c) => fields.includes(variable) || fields.includes(layout.componentNames[c]));
}

/** Holds primitive variables at the nodes of some faces. */
export function heldValues(sim: Simulation, faces: BoundaryFace[], { values, fields }: DirichletOptions): Condition {
  const nodes = ownedNodes(sim, faces), chosen = chosenComponents(sim, fields), write = primitiveWriter(sim);
  const defaultsAt = (node: number): Float64Array =>
    initialValues(sim, node).map((value) => values && !fields ? NaN : value);
  const heldIn = (w: Float64Array): boolean[] => chosen.map((isChosen, c) => isChosen && !Number.isNaN(w[c]));
  const valuesAt = valueTable(sim, nodes, nodes.map(defaultsAt), values), held = new Float64Array(chosen.length);
  if (valuesAt(0).some((w) => w.every(Number.isNaN))) {
    throw new InputError('"values" gives no variable. Give one, or leave it out to hold the initial state.');
  }
  const fixed: number[] = [],
    slides = valuesAt(0).flatMap((w, k) => {
      const moved = movedComponents(sim, heldIn(w));
      if (moved.length < w.length) return componentSlides([nodes[k]], moved);
      fixed.push(nodes[k]);
      return [];
    });
  return {
    fixed,
    slides,
    holds({ nodes: [node] }) {
      const [w] = valueTable(sim, [node], [defaultsAt(node)], values)(0);
      return { components: heldIn(w).flatMap((isHeld, c) => isHeld ? [c] : []) };
    },
    impose(time) {
      const table = valuesAt(time);
      for (let k = 0; k < nodes.length; k++) {
        for (let c = 0; c < held.length; c++) held[c] = chosen[c] ? table[k][c] : NaN;
        write(nodes[k], held);
      }
    },
  };
}

/** Holds all or some primitive variables on a boundary, at their initial values or at given ones. */
export function dirichlet(options: DirichletOptions): Plugin {
  checkOptions("dirichlet", options, { ...boundaryRules, values: valuesRule, fields: fieldsRule }, ["on"]);
  return boundaryCondition({
    name: "dirichlet",
    on: options.on,
    suddenStart: options.suddenStart,
    options,
    prepare: (sim, faces) => heldValues(sim, faces, options),
  });
}
