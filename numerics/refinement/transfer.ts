import type { Operators } from "../fem/operators.ts";
import type { Field } from "../linalg/field.ts";
import { selectRows } from "../linalg/tables.ts";
import type { Hierarchy } from "./hierarchy.ts";
import { Interpolation } from "./interpolation.ts";
import { Overlay } from "./overlay.ts";
import { type Limits, PatchBounds } from "./patch_bounds.ts";
import { PatchTotals, type Side } from "./patch_totals.ts";

/** A hierarchy, and one rank's operators on its leaves. */
export interface Refined {
  readonly hierarchy: Hierarchy;
  readonly operators: Operators;
}

function sideOf({ operators }: Refined, patches: Int32Array): Side {
  return { operators, patches: selectRows(patches, 1, operators.space.cellIds) };
}

/**
 * Carries fields between two refinements of one base mesh. Away from the cells that differ, values keep their bits.
 * Every rank must make it, and call its methods.
 */
export class RefinedTransfer {
  readonly #interpolation: Interpolation;
  readonly #totals: PatchTotals;

  constructor(from: Refined, to: Refined) {
    const overlay = new Overlay(from.hierarchy, to.hierarchy);
    this.#interpolation = new Interpolation(from.operators, to.operators, overlay);
    this.#totals = new PatchTotals(
      sideOf(from, overlay.oldPatches),
      sideOf(to, overlay.newPatches),
      overlay.patchCount,
    );
  }

  /** Gives each new node a mean of old ones. */
  mix(target: Field, source: Field): void {
    this.#interpolation.apply(target, source, "mixture");
  }

  /**
   * Interpolates, and keeps each patch's integral, within any `limits`. Returns how many new nodes this rank has held back
   * for those, and whether the whole of every integral has found room.
   */
  conserve(target: Field, source: Field, limits?: Limits): { held: number; isWhole: boolean } {
    const { old, patchCount } = this.#totals;
    const bounds = limits?.count ? new PatchBounds(limits, old.operators, source, old.patches, patchCount) : undefined;
    const held = this.#interpolation.apply(target, source, bounds ?? "polynomial");
    return { held, isWhole: this.#totals.restore(target, source, bounds) };
  }
}
