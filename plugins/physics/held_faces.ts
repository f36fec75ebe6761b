import { type BoundaryFace, boundaryFaces } from "../../numerics/fem/boundary.ts";
import type { Slot, Values } from "../../core/layout.ts";
import type { Plugin } from "../../core/plugin.ts";
import type { Simulation } from "../../core/simulation.ts";
import type { DirichletOptions } from "../boundary/dirichlet.ts";

/** A boundary face on which a condition holds some of a vector. */
export interface HeldFace extends BoundaryFace {
  /** The components that are held. Without any, the face is a wall, which holds the normal part at zero. */
  readonly held: readonly number[];
}

function heldComponents(sim: Simulation, { name, options }: Plugin, vector: Slot, face: BoundaryFace): number[] {
  const all = Array.from({ length: vector.components }, (_, c) => c);
  if (name === "fixed-field") return vector.name === "B" ? all : [];
  const { fields, values } = options as DirichletOptions, names = sim.layout.componentNames;
  if (fields) return all.filter((c) => fields.includes(vector.primitive) || fields.includes(names[vector.offset + c]));
  if (!values) return all;
  const given = typeof values === "function" ? values({ ...sim.point(face.nodes[0]), t: 0 }) : values;
  return (given as Values | undefined)?.[vector.primitive] === undefined ? [] : all;
}

/** The faces on which the run's boundary plugins hold some of a vector, each once. */
export function heldFaces(sim: Simulation, vector: Slot): HeldFace[] {
  const faces = new Map<string, HeldFace>();
  for (const plugin of sim.plugins.filter(({ role }) => role === "boundary")) {
    // A conducting wall needs nothing: the resistive flux of the normal field along the normal is zero.
    const isWall = plugin.name === "slip-wall" && vector.name === "m";
    if (!isWall && plugin.name !== "dirichlet" && plugin.name !== "fixed-field") continue;
    for (const face of boundaryFaces(sim.operators, (plugin.options as DirichletOptions).on)) {
      const key = `${face.cell} ${face.opposite}`, held = isWall ? [] : heldComponents(sim, plugin, vector, face);
      if (!isWall && held.length === 0) continue;
      faces.set(key, { ...face, held: [...new Set([...faces.get(key)?.held ?? [], ...held])] });
    }
  }
  return [...faces.values()];
}
