import type { Plugin, Simulation } from "../../toolkit.ts";
import { conditionPlugin } from "./boundary_condition.ts";
import { type Condition, conditionFaces, isFlowWall } from "./condition.ts";
import { componentSlides } from "./layer.ts";
import { facesByNode, meanNormal } from "./normals.ts";
import { findMomentum } from "./values.ts";

/** A wall that meets the axis at a smaller angle than this runs along it. */
const GRAZING = 1e-6;

/** The components that change their sign across the axis: those of vectors along r and phi. */
export function oddComponents({ layout }: Simulation): number[] {
  return layout.slots.flatMap(({ offset, components }) => [[], [offset], [offset, offset + 2]][components - 1] ?? []);
}

function axisCondition(sim: Simulation): Condition {
  const { space, state: { data: u, stride } } = sim, momentum = findMomentum(sim)?.offset;
  const nodes = [...space.axisNodes].filter((node) => node < space.owned);
  const across = oddComponents(sim);
  const walls = facesByNode(space, conditionFaces(sim, isFlowWall));
  // Where a wall meets the axis, the axial momentum takes over what the radial one carried through it.
  const tips = nodes.filter((node) => momentum !== undefined && walls.has(node)).flatMap((node) => {
    const [nr, nz] = meanNormal(walls.get(node)!) ?? [1, 0];
    return Math.abs(nz) > GRAZING ? { node, at: node * stride + momentum!, slope: nr / nz } : [];
  });
  return {
    slides: [...componentSlides(nodes, across), ...componentSlides(tips.map(({ node }) => node), [momentum! + 1])],
    impose() {
      for (const { at, slope } of tips) u[at + 1] += slope * u[at];
      for (const node of nodes) for (const c of across) u[node * stride + c] = 0;
    },
  };
}

/** What symmetry demands at r = 0: that every vector points along the axis. A run in r-z adds it by itself. */
export function axis(): Plugin {
  return conditionPlugin({ name: "axis", on: [], options: {}, prepare: axisCondition });
}
