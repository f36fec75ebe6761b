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
  field.clear();
  for (let ring = 0; ring < rings; ring++) {
    for (const [node, normal] of normals) data.set(normal, node * stride);
    field.exchange();
    for (let node = 0; node < sim.space.owned; node++) {
      if (normals.has(node)) continue;
      const sum = Array<number>(width).fill(0);
      for (const other of sim.neighbours(node)) for (let k = 0; k < width; k++) sum[k] += data[other * stride + k];
      const size = Math.hypot(...sum);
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
  cellNodes.forEach((node, k) => {
    if (!normals.has(node)) return;
    for (const corners of subCells.filter((corners) => corners.includes(k % size))) {
      const fromNode = [k % size, ...corners.filter((a) => a !== k % size)];
      const step = stepIn(sim, Math.floor(k / size), fromNode, normals.get(node)!);
      if (step.fit > (steps.get(node)?.fit ?? -Infinity)) steps.set(node, step);
    }
  });
  return new Map([...steps].map(([node, { entries }]) => [node, entries]));
}
