import type { SnapshotMesh } from "../../../numerics/fem/snapshot.ts";
import { cellsAroundPoints, entriesBeyondFaces } from "../../derived/adjacency.ts";

/**
 * An order in which to visit the points, with four numbers `p, a, b, c` for each: the value at `p` is close to
 * `v[a] + v[b] - v[c]`, and those three come earlier. Index `pointCount` stands for the value 0.
 */
export type Prediction = Int32Array;

/**
 * The cells, with each triangle turned so that its first corner faces its longest edge. On a grid that edge is the
 * diagonal of a square, and a square predicts its fourth corner much better than a slanted parallelogram does.
 */
export function longestEdgeFirst({ cells, points, dimension }: SnapshotMesh): Int32Array {
  if (dimension === 1) return cells;
  const turned = new Int32Array(cells.length);
  for (let first = 0; first < cells.length; first += 3) {
    let start = 0, longest = 0;
    for (let corner = 0; corner < 3; corner++) {
      const a = 2 * cells[first + (corner + 1) % 3], b = 2 * cells[first + (corner + 2) % 3];
      const length = (points[a] - points[b]) ** 2 + (points[a + 1] - points[b + 1]) ** 2;
      if (length <= longest) continue;
      start = corner;
      longest = length;
    }
    for (let corner = 0; corner < 3; corner++) turned[first + corner] = cells[first + (start + corner) % 3];
  }
  return turned;
}

/**
 * Walks from cell to neighbouring cell and completes parallelograms, so any numbering compresses well. Wherever it
 * can, it first completes the square that a triangle forms with its neighbour opposite its first corner.
 */
export function planPrediction(cells: Int32Array, corners: number, pointCount: number): Prediction {
  const plan = new Int32Array(4 * pointCount);
  const pointSeen = new Uint8Array(pointCount), cellSeen = new Uint8Array(cells.length / corners);
  const { starts, around } = cellsAroundPoints(cells, corners, pointCount);
  const beyond = entriesBeyondFaces(cells, corners, starts, around);
  let planned = 0, spreadFrom = 0, latest = pointCount;

  function visit(point: number, a: number, b: number, c: number): void {
    if (pointSeen[point]) return;
    pointSeen[point] = 1;
    plan[planned++] = latest = point;
    plan[planned++] = a;
    plan[planned++] = b;
    plan[planned++] = c;
  }

  function completeSquares(): void {
    for (; spreadFrom < planned; spreadFrom += 4) {
      for (let entry = starts[plan[spreadFrom]]; entry < starts[plan[spreadFrom] + 1]; entry++) {
        const first = 3 * around[entry];
        if (beyond[first] < 0) continue;
        const near = cells[first], a = cells[first + 1], b = cells[first + 2], far = cells[beyond[first]];
        if (pointSeen[near] + pointSeen[a] + pointSeen[b] + pointSeen[far] !== 3) continue;
        visit(near, a, b, far);
        visit(far, a, b, near);
        visit(a, near, far, b);
        visit(b, near, far, a);
      }
    }
  }

  for (let seed = 0; seed < cellSeen.length; seed++) {
    if (cellSeen[seed]) continue;
    cellSeen[seed] = 1;
    for (let corner = 0; corner < corners; corner++) visit(cells[corners * seed + corner], latest, latest, latest);
    const queue = [seed];
    for (const cell of queue) {
      for (let corner = 0, first = corners * cell; corner < corners; corner++) {
        const ahead = beyond[first + corner], neighbour = Math.floor(ahead / corners);
        if (ahead < 0 || cellSeen[neighbour]) continue;
        cellSeen[neighbour] = 1;
        queue.push(neighbour);
        if (corners === 3) completeSquares();
        // A segment's face is one point, which then is both a and b: a straight-line extrapolation.
        const a = cells[first + (corner + 1) % corners], b = cells[first + (corner + corners - 1) % corners];
        visit(cells[ahead], a, b, cells[first + corner]);
      }
    }
  }
  for (let point = 0; point < pointCount; point++) visit(point, latest, latest, latest);
  return plan;
}
