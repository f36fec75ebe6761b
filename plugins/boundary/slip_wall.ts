import { InputError } from "../../numerics/support/errors.ts";
import type { BoundaryFace } from "../../numerics/fem/boundary.ts";
import type { Slot } from "../../core/layout.ts";
import { checkOptions } from "../../numerics/support/options.ts";
import type { Plugin } from "../../core/plugin.ts";
import type { Simulation } from "../../core/simulation.ts";
import {
  type BoundaryOptions,
  boundaryRule,
  type Condition,
  conditionPlugin,
  facesOf,
  ownedNodes,
} from "./condition.ts";
import { blockedDirections, facesByNode, setParts } from "./normals.ts";
import { wallField, withoutMagneticCondition } from "./wall_field.ts";

/** The system's momentum: the vector called m or u, or else its only vector besides B. */
export function findMomentum({ layout, space, system }: Simulation): Slot | undefined {
  const vectors = layout.slots.filter(({ name, components }) => name !== "B" && components > 1);
  const slot = layout.find("m") ?? layout.find("u") ?? (vectors.length === 1 ? vectors[0] : undefined);
  // The unknown of a scalar law may be called u too.
  return slot && slot.components >= space.dimension && system.variables.length > 1 ? slot : undefined;
}

function wall(sim: Simulation, faces: BoundaryFace[]): Condition {
  const { data, stride } = sim.state, momentum = findMomentum(sim);
  if (!momentum) {
    throw new InputError(
      'a wall needs equations with a momentum: a vector called "m" or "u". Use dirichlet or outflow.',
    );
  }
  // The faces of every slip wall count, so that a corner between two plugins is still one.
  const around = facesByNode(sim.space, facesOf(sim, ["slip-wall"]));
  const { offset } = momentum;
  const slides = ownedNodes(sim, faces)
    .map((node) => ({ node, offset, directions: blockedDirections(around.get(node)!) }));
  const field = sim.layout.find("B") && wallField(sim, withoutMagneticCondition(sim, faces));
  return {
    impose(time) {
      for (const { node, directions } of slides) setParts(directions, data, node * stride + offset);
      field?.impose(time);
    },
    slides: [...slides, ...field?.slides ?? []],
  };
}

/** A wall that the flow slides along. Without a magnetic condition, it keeps the flux of B through it. */
export function slipWall(options: BoundaryOptions): Plugin {
  checkOptions("slipWall", options, { on: boundaryRule }, ["on"]);
  return conditionPlugin("slip-wall", options, wall);
}
