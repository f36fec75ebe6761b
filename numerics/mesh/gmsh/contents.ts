import type { Cursor } from "./cursor.ts";
import type { ElementType } from "./element_types.ts";

/** Elements of one type that are in the same physical groups. */
export interface ElementBlock {
  /** Their type. */
  readonly type: ElementType;
  /** The numbers of their physical groups. */
  readonly physicals: readonly number[];
  /** The node tags of each element's corners, flat. */
  readonly corners: number[];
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
  readonly nodes: number[];
}

/** What a Gmsh file says, in a form that is the same for both versions of the format. */
export class GmshContents {
  /** The position of each node, by its tag. */
  readonly nodeIndex = new Map<number, number>();
  /** x, y and z for each node. */
  readonly coordinates: number[] = [];
  /** The elements of every dimension. */
  readonly blocks: ElementBlock[] = [];
  /** The entries of $Periodic. */
  readonly links: PeriodicLink[] = [];
  /** For each dimension, the physical groups' names by their numbers. */
  readonly names: Map<number, string>[] = [0, 1, 2, 3].map(() => new Map());
  /** What was changed or guessed on the way in. */
  readonly notices: string[] = [];
  /** Whether a cell is written once for each of its physical groups, as in format 2.2. */
  repeatsCells = false;
  readonly #entities = new Map<string, Entity>();

  /** The entity with this dimension and tag, which is empty until the file describes it. */
  entity(dimension: number, tag: number): Entity {
    const key = `${dimension} ${tag}`;
    if (!this.#entities.has(key)) this.#entities.set(key, { physicals: [], boundary: [], nodes: [] });
    return this.#entities.get(key)!;
  }

  /** Reads a node's coordinates. */
  readNode(cursor: Cursor, tag: number): void {
    if (this.nodeIndex.has(tag)) cursor.fail(`node ${tag} is defined twice`);
    this.nodeIndex.set(tag, this.nodeIndex.size);
    this.coordinates.push(cursor.real(), cursor.real(), cursor.real());
  }
}

/** Reads an element's nodes, and keeps its corners. */
export function readElementNodes(cursor: Cursor, { type, corners }: ElementBlock): void {
  for (let node = 0; node < type.nodes; node++) {
    const tag = cursor.size();
    if (node < type.corners) corners.push(tag);
  }
}

/** Reads the body of one section. `binary` tells whether the file is a binary one. */
export type SectionReader = (cursor: Cursor, contents: GmshContents, binary: boolean) => void;
