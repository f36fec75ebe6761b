import { type Entries, simplexGeometry, type Simulation } from "../../toolkit.ts";
import { along, type Vector } from "./normals.ts";

interface Step {
  /** The nodes whose mixture is the state one sub-cell further in, and their shares. */
  readonly entries: Entries;
  /** The least share before negative ones were dropped. Below zero, the ray misses the sub-cell. */
  readonly fit: number;
}

/** Where the ray against `normal` from one corner of a sub-cell meets the opposite face. */
function stepIn({ space }: Simulation, cell: number, corners: readonly number[], normal: Vector): Step {
  const { dimension: d, cellNodes, cellPoints, points, element: { size } } = space, gradients = new Float64Array(d * d);
  simplexGeometry(d, points, corners.map((a) => cellPoints[cell * size + a]), 0, gradients, 0);
  const slopes = corners.slice(1).map((_, k) => -along(normal, gradients, k * d));
  const kept = slopes.map((slope) => Math.max(0, slope)), sum = kept.reduce((a, b) => a + b);
  return {
    entries: kept.flatMap((slope, k) =>
      slope > 0 ? [[cellNodes[cell * size + corners[k + 1]], slope / sum] as const] : []
    ),
    fit: sum > 0 ? Math.min(...slopes) / sum : -Infinity,
  };
}

/** Carries normals inwards by some rings of the sub-mesh: each new node takes the sum of its neighbours'. */
function extend(sim: Simulation, normals: Map<number, Vector>, rings: number): void {
  using field = sim.borrow(sim.space.dimension);
  const { data, stride, width } = field;
  const { start, columns } = sim.operators.subMesh.pattern, sum = Array<number>(width);
  field.clear();
  for (let ring = 0; ring < rings; ring++) {
    for (const [node, normal] of normals) data.set(normal, node * stride);
    field.exchange();
    for (let node = 0; node < sim.space.owned; node++) {
      let isNear = false;
      for (let k = 0; k < width; k++) {
        let total = 0;
        for (let n = start[node]; n < start[node + 1]; n++) total += data[columns[n] * stride + k];
        sum[k] = total, isNear ||= total !== 0;
      }
      const size = isNear && !normals.has(node) ? Math.hypot(...sum) : 0;
      if (size > 0.1) normals.set(node, sum.map((part) => part / size));
    }
  }
}

/**
 * For the owned boundary nodes with these outward normals, and those within some `rings` of them: how to interpolate
 * one sub-cell further in. Every rank must call it.
 */
export function inwardSteps(
  sim: Simulation,
  boundary: ReadonlyMap<number, Vector>,
  rings: number,
): Map<number, Entries> {
  const { cellNodes, element: { size, subCells } } = sim.space;
  const normals = new Map(boundary), steps = new Map<number, Step>();
  extend(sim, normals, rings);
  const hasNormal = new Uint8Array(sim.space.total);
  for (const node of normals.keys()) hasNormal[node] = 1;
  for (let k = 0; k < cellNodes.length; k++) {
    const node = cellNodes[k];
    if (!hasNormal[node]) continue;
    for (const corners of subCells.filter((corners) => corners.includes(k % size))) {
      const fromNode = [k % size, ...corners.filter((a) => a !== k % size)];
      const step = stepIn(sim, Math.floor(k / size), fromNode, normals.get(node)!);
      if (step.fit > (steps.get(node)?.fit ?? -Infinity)) steps.set(node, step);
    }
  }
  return new Map([...steps].map(([node, { entries }]) => [node, entries]));
}
