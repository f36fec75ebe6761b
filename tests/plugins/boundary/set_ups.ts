import assert from "node:assert/strict";
import type { Values } from "../../../core/layout.ts";
import type { Mesh, MeshSource } from "../../../numerics/mesh/mesh.ts";
import { box, defineScenario, interval, type Plugin, type Point, rectangle, run } from "../../../mod.ts";
import type { RunOptions, RunResult } from "../../../mod.ts";

export const UNIT = { x: [0, 1], y: [0, 1], z: [0, 1] } as const;
export const line = interval({ x: UNIT.x }), square = rectangle({ x: UNIT.x, y: UNIT.y }), cube = box(UNIT);

export function solve(
  mesh: MeshSource,
  initial: (point: Point) => Values,
  plugins: Plugin[],
  options: RunOptions,
): Promise<RunResult> {
  return run(defineScenario({ name: "test", mesh, endTime: 1, initial, plugins } as never), options);
}

/** A bump of height 1 away from the middle of the unit square or cube. */
export function bump({ x, y, z }: Point, dimension: number, sharpness = 20): number {
  return Math.exp(-sharpness * [x - 0.4, y - 0.55, z - 0.45].slice(0, dimension).reduce((sum, d) => sum + d * d, 0));
}

export function placeAt({ points }: RunResult, i: number): Point {
  const [x, y = 0, z = 0] = Array.from({ length: points.shape[1] }, (_, axis) => points.get(i, axis));
  return { x, y, z };
}

/** The largest difference from `expected`, over the points where it gives values. */
export function deviation(result: RunResult, expected: (point: Point) => Values | undefined): number {
  let largest = -1;
  for (let i = 0; i < result.points.shape[0]; i++) {
    for (const [name, value] of Object.entries(expected(placeAt(result, i)) ?? {})) {
      const field = result.fields[name];
      [value!].flat().forEach((part, c) => {
        largest = Math.max(largest, Math.abs((field.shape.length > 1 ? field.get(i, c) : field.get(i)) - part));
      });
    }
  }
  assert.notEqual(largest, -1, "no point was compared");
  return largest;
}

export function assertBelow(value: number, limit: number, what = "the value"): void {
  assert.ok(value < limit, `${what} is ${value}, not below ${limit}`);
}

/** A ring between the radii 1 and 2, on unevenly spaced spokes. */
export function annulus(spokes: number, rings: number): MeshSource {
  const vertex = (spoke: number, ring: number): number => ring * spokes + spoke % spokes;
  const vertices: number[] = [], cells: number[] = [];
  for (let ring = 0; ring <= rings; ring++) {
    for (let spoke = 0; spoke < spokes; spoke++) {
      const angle = 2 * Math.PI * (spoke + 0.05 * Math.sin(2 * spoke)) / spokes, radius = 1 + ring / rings;
      vertices.push(radius * Math.cos(angle), radius * Math.sin(angle));
      if (ring === rings) continue;
      const [a, b, c, d] = [[0, 0], [1, 0], [1, 1], [0, 1]].map(([i, j]) => vertex(spoke + i, ring + j));
      cells.push(a, b, c, a, c, d);
    }
  }
  const mesh: Mesh = {
    dimension: 2,
    vertices: Float64Array.from(vertices),
    cells: Int32Array.from(cells),
    boundaries: [],
    periodic: [],
  };
  return { description: { name: "annulus" }, fixed: true, build: () => mesh };
}
