import type { DistributedLaplacian } from "../../../../numerics/linalg/multigrid/hierarchy.ts";
import type { HaloLink } from "../../../../numerics/parallel/communicator.ts";

/** A whole matrix: for each row, the value in each column. */
export type Rows = Map<number, number>[];

/** A box of nodes, cut into simplices. */
export interface Grid {
  readonly nodes: readonly number[];
  readonly periodic?: boolean;
  /** How far nodes move at random, as a share of the spacing. */
  readonly jitter?: number;
  /** The ratio of the last spacing along x to the first. */
  readonly grading?: number;
  /** A factor on all entries. */
  readonly scale?: number;
}

/** A repeatable number between -0.5 and 0.5. */
export function noise(seed: number): number {
  return Math.abs(43758.5453 * Math.sin(12.9898 * seed + 1)) % 1 - 0.5;
}

/** The P1 Laplacian on unconnected grids, with the zeros that assembly leaves. */
export function assemble(grids: readonly Grid[]): Rows {
  const rows: Rows = [];
  for (const { nodes, periodic, jitter = 0, grading = 1, scale = 1 } of grids) {
    const first = rows.length, count = nodes.reduce((a, b) => a * b);
    const strides = nodes.map((_, axis) => nodes.slice(0, axis).reduce((a, b) => a * b, 1));
    const idOf = (at: number[]) => at.reduce((id, index, axis) => id + index % nodes[axis] * strides[axis], first);
    const pointOf = (at: number[]) =>
      at.map((index, axis) => {
        const x = index + jitter * noise(3 * idOf(at) + axis), rate = Math.log(grading) / nodes[0];
        return axis === 0 && rate > 0 ? Math.exp(rate * x) / rate / Math.sqrt(grading) : x;
      });
    const orders = permutations(nodes.map((_, axis) => axis));
    for (let node = 0; node < count; node++) rows.push(new Map());
    for (let node = 0; node < count; node++) {
      const corner = nodes.map((length, axis) => Math.floor(node / strides[axis]) % length);
      if (!periodic && corner.some((index, axis) => index === nodes[axis] - 1)) continue;
      for (const order of orders) {
        const path = [corner];
        for (const axis of order) path.push(path.at(-1)!.with(axis, corner[axis] + 1));
        addSimplex(rows, path.map(idOf), path.map(pointOf), scale);
      }
    }
  }
  return rows;
}

function permutations(items: number[]): number[][] {
  if (items.length === 1) return [items];
  return items.flatMap((item, i) => permutations(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));
}

function addSimplex(rows: Rows, ids: number[], points: number[][], scale: number): void {
  // Padding the edges to three dimensions lets cross products give the gradients in any dimension.
  const edges = [0, 1, 2].map((i) =>
    [0, 1, 2].map((k) => i + 1 < ids.length ? (points[i + 1][k] ?? 0) - (points[0][k] ?? 0) : Number(i === k))
  );
  const cross = (
    a: number[],
    b: number[],
  ) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  const dot = (a: number[], b: number[]) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const normals = ids.slice(1).map((_, i) => cross(edges[(i + 1) % 3], edges[(i + 2) % 3]));
  const factor = scale / Math.abs(dot(normals[0], edges[0]));
  normals.unshift([0, 1, 2].map((k) => -normals.reduce((sum, normal) => sum + normal[k], 0)));
  ids.forEach((row, i) =>
    ids.forEach((column, j) =>
      rows[row].set(column, (rows[row].get(column) ?? 0) + factor * dot(normals[i], normals[j]))
    )
  );
}

/** The part of `rank`. Odd ranks store their rows backwards, and every rank lists its neighbours from last to first. */
export function partOf(rows: Rows, rank: number, ownerOf: (id: number) => number): DistributedLaplacian {
  const ids = [...rows.keys()].filter((id) => ownerOf(id) === rank);
  if (rank % 2 === 1) ids.reverse();
  const ownedIds = ids.slice();
  const ghosts = [...new Set(ids.flatMap((id) => [...rows[id].keys()].filter((column) => ownerOf(column) !== rank)))];
  const localOf = new Int32Array(rows.length);
  ids.forEach((id, local) => localOf[id] = local);
  const links: HaloLink[] = [];
  for (const peer of [...new Set(ghosts.map(ownerOf))].sort((a, b) => b - a)) {
    const received = ghosts.filter((id) => ownerOf(id) === peer).sort((a, b) => a - b);
    const sent = Int32Array.from(new Set(received.flatMap((id) => [...rows[id].keys()]))).filter((id) =>
      ownerOf(id) === rank
    );
    links.push({
      rank: peer,
      send: sent.sort().map((id) => localOf[id]),
      receiveStart: ids.length,
      receiveCount: received.length,
    });
    for (const id of received) localOf[id] = ids.push(id) - 1;
  }
  const rowStart = new Int32Array(ownedIds.length + 1);
  ownedIds.forEach((id, row) => rowStart[row + 1] = rowStart[row] + rows[id].size);
  const columns = Int32Array.from(ownedIds.flatMap((id) => [...rows[id].keys()]), (id) => localOf[id]);
  const values = Float64Array.from(ownedIds.flatMap((id) => [...rows[id].values()]));
  return {
    matrix: { rowStart, columns, values },
    owned: ownedIds.length,
    total: ids.length,
    globalIds: Int32Array.from(ids),
    links,
  };
}
