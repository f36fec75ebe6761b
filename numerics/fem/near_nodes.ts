import { Field, NodeSet } from "../linalg/field.ts";
import { Matrix } from "../linalg/matrix.ts";
import { Pattern } from "../linalg/pattern.ts";
import type { Operators } from "./operators.ts";

/** The entries of one row of a matrix: the number of a node of the mesh, and its factor. */
export type Entries = readonly (readonly [node: number, value: number])[];

/** The nodes near some others, as a set of their own, so that work on them costs nothing elsewhere. */
export class NearNodes {
  /** The mesh's number for each of them, owned ones first. */
  readonly members: Int32Array;
  /** The reverse of `members`. */
  readonly rows: ReadonlyMap<number, number>;
  /** How many are owned. */
  readonly owned: number;
  readonly #set: NodeSet;

  /** Takes what lies within `rings` steps of the seeds along a pattern. Every rank must call it. */
  constructor({ nodes, space }: Operators, seeds: Iterable<number>, pattern: Pattern, rings: number) {
    using first = nodes.borrow(1), second = nodes.borrow(1);
    let [marks, next] = [first, second];
    marks.clear();
    for (const node of seeds) marks.data[node] = 1;
    marks.exchange();
    for (let ring = 0; ring < rings; ring++, [marks, next] = [next, marks]) {
      pattern.overPatches("max", next, marks);
      next.exchange();
    }
    const near: number[] = [];
    for (let node = 0; node < nodes.total; node++) if (marks.data[node] > 0) near.push(node);
    const rows = this.rows = new Map(near.map((node, row) => [node, row]));
    const below = (limit: number): number => near.filter((node) => node < limit).length;
    const links = space.links.map(({ rank, send, receiveStart: first, receiveCount: count }) => ({
      rank,
      send: send.filter((node) => rows.has(node)).map((node) => rows.get(node)!),
      receiveStart: below(first),
      receiveCount: below(first + count) - below(first),
    }));
    this.members = Int32Array.from(near);
    this.owned = below(space.owned);
    this.#set = new NodeSet(nodes.heap, nodes.comm, this.owned, near.length, links);
  }

  /** A new field of zeros on the set. */
  field(width: number): Field {
    return new Field(this.#set, width);
  }

  /** A matrix on the set. Entries at nodes outside it are dropped. */
  matrix(entriesOf: (node: number) => Entries): Matrix {
    const { owned, heap } = this.#set, start = new Int32Array(owned + 1), columns: number[] = [], values: number[] = [];
    for (let row = 0; row < owned; row++) {
      for (const [node, value] of entriesOf(this.members[row])) {
        if (!this.rows.has(node)) continue;
        columns.push(this.rows.get(node)!);
        values.push(value);
      }
      start[row + 1] = columns.length;
    }
    return new Matrix(heap, new Pattern(heap, start, Int32Array.from(columns)), heap.floats(values));
  }
}
