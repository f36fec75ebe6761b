import { type BoundaryFace, checkOptions, InputError, type Plugin, type Simulation, type Slot } from "../../toolkit.ts";
import { boundaryCondition } from "./boundary_condition.ts";
import { type BoundaryOptions, boundaryRule, type Condition, conditionFaces, isFlowWall } from "./condition.ts";
import { constrained } from "./constraint.ts";

/** The system's momentum: the vector called m or u, or else its only vector besides B. */
export function findMomentum({ layout, space, system }: Simulation): Slot | undefined {
  const vectors = layout.slots.filter(({ name, components }) => name !== "B" && components > 1);
  const slot = layout.find("m") ?? layout.find("u") ?? (vectors.length === 1 ? vectors[0] : undefined);
  // The unknown of a scalar law may be called u too.
  return slot && slot.components >= space.dimension && system.variables.length > 1 ? slot : undefined;
}

function wall(sim: Simulation, faces: BoundaryFace[]): Condition {
  const momentum = findMomentum(sim);
  if (!momentum) {
    throw new InputError(
      'a wall needs equations with a momentum: a vector called "m" or "u". Use dirichlet or outflow.',
    );
  }
  return constrained(sim, faces, conditionFaces(sim, isFlowWall), { [momentum.name]: { normal: 0 } });
}

/** A wall that the flow slides along. Without a magnetic condition, it keeps the flux of B through it. */
export function slipWall(options: BoundaryOptions): Plugin {
  checkOptions("slipWall", options, { on: boundaryRule }, ["on"]);
  return boundaryCondition({ name: "slip-wall", kind: "wall", on: options.on, options, prepare: wall });
}
