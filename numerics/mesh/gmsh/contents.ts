import type { Cursor } from "./cursor.ts";
import type { ElementType } from "./element_types.ts";
import { NodeIndex } from "./node_index.ts";
import { NumberList } from "./number_list.ts";

/** Elements of one type that are in the same physical groups. */
export interface ElementBlock {
  /** Their type. */
  readonly type: ElementType;
  /** The numbers of their physical groups. */
  readonly physicals: readonly number[];
  /** The node tags of each element's corners, flat. */
  readonly corners: NumberList;
  /** Those of its other nodes. */
  readonly others: NumberList;
}

/** One entry of $Periodic: an entity whose mesh is a copy of another's. */
export interface PeriodicLink {
  /** The entities' dimension. */
  readonly dimension: number;
  /** The copy's entity tag. */
  readonly copy: number;
  /** The original's entity tag. */
  readonly original: number;
  /** The 4 x 4 matrix from original to copy, by rows, or nothing. */
  readonly affine: readonly number[];
  /** The node tags as (copy, original). */
  readonly pairs: readonly (readonly [number, number])[];
}

/** A point, curve, surface or volume of the geometry. Only format 4.1 describes them. */
export interface Entity {
  /** The numbers of its physical groups. */
  physicals: number[];
  /** The tags of the entities, one dimension lower, that bound it. */
  boundary: number[];
  /** The tags of the nodes inside it. */
  readonly nodes: NumberList;
}

/** The relative change of a number that is written with 16 digits. */
const LOST_IN_TEXT = 1e-15;

/** What a Gmsh file says, in a form that is the same for both versions of the format. */
export class GmshContents {
  /** The position of each node, by its tag. */
  readonly nodeIndex = new NodeIndex();
  /** x, y and z for each node. */
  readonly coordinates = new NumberList();
  /** The elements of every dimension. */
  readonly blocks: ElementBlock[] = [];
  /** The entries of $Periodic. */
  readonly links: PeriodicLink[] = [];
  /** For each dimension, the physical groups' names by their numbers. */
  readonly names: Map<number, string>[] = [0, 1, 2, 3].map(() => new Map());
  /** What was changed or guessed on the way in. */
  readonly notices: string[] = [];
  /** Whether a cell may be written twice: for each of its groups in format 2.2, or in a repeated section. */
  repeatsCells = false;
  readonly #entities = new Map<string, Entity>();

  /** The entity with this dimension and tag, which is empty until the file describes it. */
  entity(dimension: number, tag: number): Entity {
    const key = `${dimension} ${tag}`;
    if (!this.#entities.has(key)) this.#entities.set(key, { physicals: [], boundary: [], nodes: new NumberList() });
    return this.#entities.get(key)!;
  }

  /** Reads a node's coordinates, and says whether it is new. Gmsh writes the mesh again with each view that it appends. */
  readNode(cursor: Cursor, tag: number): boolean {
    const { coordinates } = this, known = this.nodeIndex.positionOf(tag);
    for (let axis = 0; axis < 3; axis++) {
      const value = cursor.real();
      if (known < 0) coordinates.push(value);
      else if (Math.abs(value - coordinates.at(3 * known + axis)) > LOST_IN_TEXT * Math.abs(value)) {
        cursor.fail(`node ${tag} is defined twice, at different places`);
      }
    }
    if (known < 0) this.nodeIndex.add(tag);
    return known < 0;
  }
}

/** Reads an element's nodes. */
export function readElementNodes(cursor: Cursor, { type, corners, others }: ElementBlock): void {
  for (let node = 0; node < type.nodes; node++) (node < type.corners ? corners : others).push(cursor.size());
}

/** Reads the body of one section. `binary` tells whether the file is a binary one. */
export type SectionReader = (cursor: Cursor, contents: GmshContents, binary: boolean) => void;
