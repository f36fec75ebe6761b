// Gives a space on straight cells the shape that its mesh and its scenario ask for.
import type { ScenarioDefinition } from "../core/plugin.ts";
import { benderOf } from "../numerics/fem/bends.ts";
import { type Bending, bentSpace, volumeFactors } from "../numerics/fem/bent_space.ts";
import { revolvedSpace } from "../numerics/fem/revolved_space.ts";
import { checkMappedSeams, findFold } from "../numerics/fem/shape_checks.ts";
import type { Space } from "../numerics/fem/space.ts";
import type { Mesh, PlaceMap } from "../numerics/mesh/mesh.ts";
import type { Communicator } from "../numerics/parallel/communicator.ts";
import type { Hierarchy } from "../numerics/refinement/hierarchy.ts";
import { leafBender } from "../numerics/refinement/leaf_bends.ts";
import { InputError } from "../numerics/support/errors.ts";

/** What a mesh's shape comes from. If it is made of a hierarchy's leaves, its curves are those of the base. */
export interface ShapeSource {
  readonly curves?: Mesh["curves"];
  readonly map?: PlaceMap;
  readonly hierarchy?: Hierarchy;
}

function checkedBend(straight: Space, comm: Communicator, bending: Bending): Space {
  const bent = bentSpace(straight, comm, bending), fold = findFold(bent, comm);
  if (fold) {
    const cure = bending.map
      ? "The map must be smooth and one to one. If it is, use more nodes."
      : "Make the cells there smaller against the wall's radius, or have Gmsh untangle them with -optimize_ho.";
    throw new InputError(`A cell of the mesh folds over at ${fold}. ${cure}`);
  }
  if (bending.map) checkMappedSeams(straight, bent, comm);
  return bent;
}

/** Every rank must call it. */
export function shapedSpace(
  straight: Space,
  comm: Communicator,
  { geometry }: Pick<ScenarioDefinition, "geometry">,
  { curves, map, hierarchy }: ShapeSource,
): Space {
  // The vertices of a mesh are on its curves already.
  const bend = hierarchy
    ? leafBender(hierarchy)
    : curves && straight.degree > 1
    ? benderOf(straight.dimension, curves)
    : undefined;
  const bent = bend || map ? checkedBend(straight, comm, { bend, map }) : straight;
  const space = geometry === "axisymmetric" ? revolvedSpace(bent, comm) : bent;
  return hierarchy && bent !== straight ? { ...space, volumeFactors: volumeFactors(space, { bend, map }) } : space;
}
