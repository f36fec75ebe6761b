import { type BoundaryChoice, boundaryCondition, type Plugin } from "alfven";

/** A wall that the fluid sticks to. `on` is a boundary's name, a list of names, or "all". */
export default function myName({ on = "all" }: { on?: BoundaryChoice } = {}): Plugin {
  return boundaryCondition({
    name: "my-name",
    on,
    kind: "wall", // or "open", or "values"
    // What is held at a point. The function is given { x, y, z, t, normal }, and then the primitive variables there.
    // Holding the momentum m keeps the energy, and holding the velocity u would keep the pressure.
    constrain: () => ({ m: 0 }), // or { m: { normal: 0 } }, { u: [1, 0] }, { p: 1, uy: 0 }
  });
}
