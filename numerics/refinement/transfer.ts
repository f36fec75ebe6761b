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
  readonly #old: Side;
  readonly #patchCount: number;
  readonly #interpolation: Interpolation;
  readonly #totals: PatchTotals;

  constructor(from: Refined, to: Refined) {
    const overlay = new Overlay(from.hierarchy, to.hierarchy);
    this.#old = sideOf(from, overlay.oldPatches);
    this.#patchCount = overlay.patchCount;
    this.#interpolation = new Interpolation(from.operators, to.operators, overlay);
    this.#totals = new PatchTotals(this.#old, sideOf(to, overlay.newPatches), overlay.patchCount);
  }

  /** Gives each new node a mean of old ones. */
  mix(target: Field, source: Field): void {
    this.#interpolation.mix(target, source);
  }

  /** Gives each node of a patch the greatest old value there. */
  raise(target: Field, source: Field): void {
    this.#interpolation.mix(target, source);
    this.#totals.raise(target, source);
  }

  /**
   * Interpolates, and keeps each patch's integral, within any `limits`. Later fields are held back where this one is, so
   * that a solution and its history still fit. Returns false if some patch's integral has found no room.
   */
  conserve(target: Field, source: Field, limits?: Limits): boolean {
    const { operators, patches } = this.#old;
    const bounds = limits?.count ? new PatchBounds(limits, operators, source, patches, this.#patchCount) : undefined;
    this.#interpolation.apply(target, source, bounds);
    return this.#totals.restore(target, source, bounds);
  }

  /** What the limits have cost so far: the new nodes that this rank has held back, and the patches of all that are flatter. */
  get corrections(): { held: number; flattened: number } {
    return { held: this.#interpolation.held, flattened: this.#totals.flattened };
  }
}
