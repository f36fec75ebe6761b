import type { BoundaryFace, Simulation } from "../../toolkit.ts";
import {
  type Condition,
  conditionFaces,
  faceKey,
  isConductor,
  isFlowWall,
  ownedNodes,
  type Slide,
} from "./condition.ts";
import { componentSlides } from "./layer.ts";
import { along, blockedDirections, facesByNode, setParts, type Vector } from "./normals.ts";
import { findMomentum, initialValues, movedComponents, naturalSizes, primitiveWriter, systemPlace } from "./values.ts";

/** A field threads a wall if more than this share of it is normal. A polygon for a curved wall leaves less. */
const THREADING_SHARE = 0.05;
/** It must also exceed this share of the field whose Alfven waves would be the fastest waves. */
const WEAKEST_THREADING = 1e-3;

/** Those of `faces` that have no magnetic condition. */
export function withoutMagneticCondition(sim: Simulation, faces: readonly BoundaryFace[]): BoundaryFace[] {
  const taken = new Set(conditionFaces(sim, ({ magnetic }) => magnetic).map(faceKey));
  return faces.filter((face) => !taken.has(faceKey(face)));
}

/** What the conductors ask of the field at each node that they touch. */
function conductorsOf(sim: Simulation): {
  all: Map<number, BoundaryFace[]>;
  frozen: Map<number, BoundaryFace[]>;
  /** The initial field, less its part through the conductors that allow none. */
  allowedField(node: number, w: Float64Array): number[];
} {
  const { offset, components } = sim.layout.require("B");
  const [frozen, shut] = [true, false].map((keeps) =>
    facesByNode(sim.space, conditionFaces(sim, (type) => isConductor(type) && Boolean(type.keepsFlux) === keeps))
  );
  return {
    all: facesByNode(sim.space, conditionFaces(sim, isConductor)),
    frozen,
    allowedField(node, w) {
      const field = [...w.subarray(offset, offset + components)];
      if (shut.has(node)) setParts(blockedDirections(shut.get(node)!), field);
      return field;
    },
  };
}

/**
 * The condition on B at the nodes of some walls. Its normal part is zero on a plain conductor and keeps its initial value
 * elsewhere; the total energy stays. A field that threads a wall carries Alfven waves in from it, which need a
 * condition too. A frozen conductor has no tangential E = -u x B, so it stops the gas if `tiesGas`. Elsewhere all of B is
 * held and the pressure stays.
 */
export function wallField(sim: Simulation, faces: readonly BoundaryFace[], tiesGas = false): Condition {
  const { layout, space, state: { data, stride } } = sim, { offset, components } = layout.require("B");
  const conductors = conductorsOf(sim), flowWalls = conditionFaces(sim, isFlowWall);
  const walls = facesByNode(space, [...conditionFaces(sim, isConductor), ...withoutMagneticCondition(sim, flowWalls)]);
  const grazed: (Slide & { target?: Vector })[] = [], threadedConductor = new Set<number>();
  const threaded: { node: number; held: Float64Array }[] = [];
  const u = new Float64Array(layout.width), write = primitiveWriter(sim);
  for (const node of ownedNodes(sim, faces)) {
    const w = initialValues(sim, node), field = conductors.allowedField(node, w);
    const directions = blockedDirections(walls.get(node)!), isFrozen = conductors.frozen.has(node);
    layout.toConserved(w, u, 0);
    const normal = Math.hypot(...directions.map((direction) => along(direction, field)));
    const weakest = WEAKEST_THREADING * naturalSizes(sim, u, systemPlace(sim, node))[offset];
    const threads = normal > Math.max(THREADING_SHARE * Math.hypot(...field), weakest);
    if (threads && !isFrozen) {
      w.fill(NaN).set(field, offset);
      threaded.push({ node, held: w });
    } else grazed.push({ node, offset, directions, target: conductors.all.has(node) && !isFrozen ? undefined : field });
    if (threads && tiesGas) threadedConductor.add(node);
  }
  const tied = ownedNodes(sim, flowWalls).filter((node) => threadedConductor.has(node)), momentum = findMomentum(sim);
  const stopped = Array.from({ length: momentum?.components ?? 0 }, (_, c) => momentum!.offset + c);
  const isField = layout.componentNames.map((_, c) => c >= offset && c < offset + components);
  return {
    impose() {
      for (const { node, directions, target } of grazed) setParts(directions, data, node * stride + offset, target);
      for (const { node, held } of threaded) write(node, held);
      for (const node of tied) for (const c of stopped) data[node * stride + c] = 0;
    },
    footpoints: threaded.map(({ node }) => node),
    slides: [
      ...grazed,
      ...componentSlides(threaded.map(({ node }) => node), movedComponents(sim, isField)),
      ...componentSlides(tied, stopped),
    ],
  };
}

/** Where a conducting wall shares nodes with the faces, puts the normal part of B right again, at constant pressure. */
export function yieldingToConductors(sim: Simulation, faces: BoundaryFace[], condition: Condition): Condition {
  const { layout, state } = sim, field = layout.find("B"), w = new Float64Array(layout.width);
  if (!field) return condition;
  const { all, frozen, allowedField } = conductorsOf(sim);
  const shared = ownedNodes(sim, faces).filter((node) => all.has(node)).map((node) => ({
    at: node * state.stride,
    directions: blockedDirections(all.get(node)!),
    target: frozen.has(node) ? allowedField(node, initialValues(sim, node)) : undefined,
  }));
  return amended(condition, () => {
    for (const { at, directions, target } of shared) {
      layout.toPrimitive(state.data, at, w);
      setParts(directions, w, field.offset, target);
      layout.toConserved(w, state.data, at);
    }
  });
}

/** A wall with the condition on B added, on those of its faces where nothing else gives one. */
export function keepingField(sim: Simulation, faces: BoundaryFace[], wall: Condition): Condition {
  const B = sim.layout.find("B");
  if (!B) return wall;
  const holdsField = (face: BoundaryFace): boolean => {
    const { components = [], normalParts = [] } = wall.holds?.(face) ?? {};
    return [...components, ...normalParts].some((c) => c >= B.offset && c < B.offset + B.components);
  };
  const field = wallField(sim, withoutMagneticCondition(sim, faces).filter((face) => !holdsField(face)));
  return amended(wall, field.impose, field);
}

/** A condition that does more. It may be an instance of a class. */
function amended(
  condition: Condition,
  imposeMore: Condition["impose"],
  { slides = [], footpoints }: Partial<Condition> = {},
): Condition {
  return {
    fixed: condition.fixed,
    footpoints: footpoints ?? condition.footpoints,
    slides: [...condition.slides ?? [], ...slides],
    update: condition.update?.bind(condition),
    holds: condition.holds?.bind(condition),
    impose(time) {
      condition.impose(time);
      imposeMore(time);
    },
  };
}
