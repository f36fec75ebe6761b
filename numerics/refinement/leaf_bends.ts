import { benderOf, type Mover } from "../fem/bends.ts";
import type { Bending } from "../fem/bent_space.ts";
import { selectRows } from "../linalg/tables.ts";
import type { Hierarchy } from "./hierarchy.ts";

/** Bends each leaf as its base cell is bent, so that new nodes land on the base mesh's curves, if it has any. */
export function leafBender(
  { base, dimension: d, tiers: [{ firstLeaf, leafCount }], leafCount: count }: Hierarchy,
): Bending["bend"] {
  if (!base.curves) return;
  const bend = benderOf(d, base.curves), movers: (Mover | undefined)[] = [], roots = new Int32Array(count);
  firstLeaf.forEach((first, cell) => roots.fill(cell, first, first + leafCount[cell]));
  return (_vertices, _corners, leaf) => {
    const root = roots[leaf];
    if (root in movers) return movers[root];
    const vertices = base.cells.subarray(root * (d + 1), (root + 1) * (d + 1));
    return movers[root] = bend(vertices, selectRows(base.vertices, d, vertices));
  };
}
