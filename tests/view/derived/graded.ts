import type { SnapshotMesh } from "../../../numerics/fem/snapshot.ts";

type Place = readonly [number, number];
/** The right angle, then the ends of the longest side. */
type Triangle = readonly [Place, Place, Place];

const middleOf = ([, a, b]: Triangle): Place => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];

/** Halves the chosen triangles, and any others that would be left with a point in the middle of a side. */
function bisected(triangles: Triangle[], isChosen: (triangle: Triangle) => boolean): Triangle[] {
  const cuts = new Set(triangles.filter(isChosen).map((triangle) => middleOf(triangle).join()));
  const isCut = (triangle: Triangle): boolean => cuts.has(middleOf(triangle).join());
  const halves = (triangle: Triangle): Triangle[] => {
    const [apex, a, b] = triangle, middle = middleOf(triangle);
    return [[middle, apex, a], [middle, b, apex]];
  };
  for (let before = 0; before < cuts.size;) {
    before = cuts.size;
    for (const triangle of triangles) if (halves(triangle).some(isCut)) cuts.add(middleOf(triangle).join());
  }
  const split = (triangle: Triangle): Triangle[] => isCut(triangle) ? halves(triangle).flatMap(split) : [triangle];
  return triangles.flatMap(split);
}

/**
 * A row of unit squares whose linear elements halve in size so many times near the places where `distance` is zero.
 * Within `reach` of those, all have the smallest size.
 */
export function gradedMesh(
  squares: number,
  levels: number,
  distance: (x: number, y: number) => number,
  reach = 0,
): SnapshotMesh {
  let triangles = Array.from({ length: squares }).flatMap((_, x): Triangle[] => [
    [[x + 1, 0], [x, 0], [x + 1, 1]],
    [[x, 1], [x, 0], [x + 1, 1]],
  ]);
  for (let pass = 0; pass < 2 * levels; pass++) {
    triangles = bisected(
      triangles,
      (triangle) => Math.abs(distance(...middleOf(triangle))) < reach + 0.75 / 2 ** (pass / 2),
    );
  }
  const numbers = new Map<string, number>(), points: number[] = [];
  const cells = Int32Array.from(triangles.flat(), (place) => {
    if (!numbers.has(place.join())) numbers.set(place.join(), points.push(...place) / 2 - 1);
    return numbers.get(place.join())!;
  });
  const lattice = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  return { dimension: 2, degree: 1, points: Float64Array.from(points), cells, elements: cells, lattice };
}
