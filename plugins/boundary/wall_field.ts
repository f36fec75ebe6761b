import type { BoundaryFace } from "../../numerics/fem/boundary.ts";
import type { Simulation } from "../../core/simulation.ts";
import { type Condition, facesOf, MAGNETIC, ownedNodes } from "./condition.ts";
import { componentSlides, type Slide } from "./layer.ts";
import { along, blockedDirections, facesByNode, setParts, type Vector } from "./normals.ts";
import { initialValues, movedComponents, naturalSizes, primitiveWriter, systemPlace } from "./values.ts";

/** A field threads a wall if more than this share of it is normal. A polygon for a curved wall leaves less. */
const THREADING_SHARE = 0.05;
/** It must also exceed this share of the field whose Alfven waves would be the fastest waves. */
const WEAKEST_THREADING = 1e-3;

/** Those of `faces` that have no magnetic condition. */
export function withoutMagneticCondition(sim: Simulation, faces: readonly BoundaryFace[]): BoundaryFace[] {
  const key = ({ cell, opposite }: BoundaryFace): number => 4 * cell + opposite;
  const taken = new Set(facesOf(sim, MAGNETIC).map(key));
  return faces.filter((face) => !taken.has(key(face)));
}

/**
 * The condition on B at the nodes of some walls. Its normal part is zero on a conductor and keeps its initial value
 * elsewhere; the total energy stays. A field that threads a wall carries Alfven waves in from it, which need a
 * condition too, so there all of B is held and the pressure stays.
 */
export function wallField(sim: Simulation, faces: readonly BoundaryFace[]): Condition {
  const { layout, space, state: { data, stride } } = sim, { offset, components } = layout.require("B");
  const conducting = facesOf(sim, ["conducting-wall"]), conductors = facesByNode(space, conducting);
  const walls = facesByNode(space, [...conducting, ...withoutMagneticCondition(sim, facesOf(sim, ["slip-wall"]))]);
  const grazed: (Slide & { target?: Vector })[] = [];
  const threaded: { node: number; held: Float64Array }[] = [];
  const u = new Float64Array(layout.width), write = primitiveWriter(sim);
  for (const node of ownedNodes(sim, faces)) {
    const w = initialValues(sim, node), field = [...w.subarray(offset, offset + components)];
    const directions = blockedDirections(walls.get(node)!), conductor = conductors.get(node);
    if (conductor) setParts(blockedDirections(conductor), field);
    layout.toConserved(w, u, 0);
    const normal = Math.hypot(...directions.map((direction) => along(direction, field)));
    const weakest = WEAKEST_THREADING * naturalSizes(sim, u, systemPlace(sim, node))[offset];
    if (normal > Math.max(THREADING_SHARE * Math.hypot(...field), weakest)) {
      w.fill(NaN).set(field, offset);
      threaded.push({ node, held: w });
    } else grazed.push({ node, offset, directions, target: conductor ? undefined : field });
  }
  const isField = layout.componentNames.map((_, c) => c >= offset && c < offset + components);
  return {
    impose() {
      for (const { node, directions, target } of grazed) setParts(directions, data, node * stride + offset, target);
      for (const { node, held } of threaded) write(node, held);
    },
    slides: [...grazed, ...componentSlides(threaded.map(({ node }) => node), movedComponents(sim, isField))],
  };
}
