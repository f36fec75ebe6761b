import { type BoundaryChoice, chosenGroups, type Communicator, InputError, type Space } from "../../toolkit.ts";

/** A plugin, and the boundaries that it lays claim to. */
interface Claim {
  readonly name: string;
  readonly covers?: BoundaryChoice;
}

/** Who has claimed each face. Refuses a face with two claims; `kind` is the message's word for them. */
export function claimedFaces(space: Space, claims: readonly Claim[], kind: string): Map<number, number> {
  const claimants = new Map<number, number>();
  claims.forEach(({ name, covers = [] }, claimant) => {
    for (const group of chosenGroups(space, covers)) {
      for (const face of group.faces) {
        const earlier = claimants.get(face) ?? claimant;
        if (earlier !== claimant) {
          throw new InputError(
            `The boundary "${group.name}" has two ${kind} conditions, ${claims[earlier].name} and ${name}. ` +
              'Take it out of the "on" of one; "all" includes every boundary.',
          );
        }
        claimants.set(face, claimant);
      }
    }
  });
  return claimants;
}

/** Refuses a mesh with a boundary face that no plugin covers, or that two do. Every rank must call it. */
export function checkBoundariesCovered(space: Space, plugins: readonly Claim[], comm: Communicator): void {
  const covered = claimedFaces(space, plugins, "flow");
  const isOpen = Float64Array.from(space.boundaries, ({ faces }) => Number(faces.some((face) => !covered.has(face))));
  if (isOpen.length > 0) comm.reduce(isOpen, "max");
  const open = space.boundaries.filter((_, k) => isOpen[k]);
  if (open.length === 0) return;
  const names = open.map(({ name }) => JSON.stringify(name)).join(", ");
  throw new InputError(
    `No boundary condition is given for ${names}. Add dirichlet({ on: [${names}] }), slipWall or outflow to the ` +
      "scenario's plugins, or make the mesh periodic.",
  );
}
