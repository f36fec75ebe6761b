import { type BoundaryFace, checkOptions, InputError, type Plugin, type Simulation } from "../../toolkit.ts";
import { boundaryCondition } from "./boundary_condition.ts";
import { type BoundaryOptions, boundaryRules, type Condition, conditionFaces, isFlowWall } from "./condition.ts";
import { constrained } from "./constraint.ts";
import { findMomentum } from "./values.ts";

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
  checkOptions("slipWall", options, boundaryRules, ["on"]);
  return boundaryCondition({
    name: "slip-wall",
    kind: "wall",
    on: options.on,
    suddenStart: options.suddenStart,
    options,
    prepare: wall,
  });
}
