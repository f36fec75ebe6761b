/** A circular hole, with the edge length wanted along it. */
export interface Circle {
  /** The centre's x. */
  readonly x: number;
  /** The centre's y. */
  readonly y: number;
  /** The radius. */
  readonly radius: number;
  /** The edge length on the circle. */
  readonly size: number;
}

/** A box, with the edge length wanted inside it. */
export interface Patch {
  /** The range in x. */
  readonly x: readonly [number, number];
  /** The range in y. */
  readonly y: readonly [number, number];
  /** The edge length in the box. */
  readonly size: number;
}

/** The rectangle [0, width] x [0, height] less its holes, and the edge lengths wanted in it. */
export interface Region {
  /** The extent in x. */
  readonly width: number;
  /** The extent in y. */
  readonly height: number;
  /** Whether left and right must match. */
  readonly periodicX: boolean;
  /** Whether bottom and top must match. */
  readonly periodicY: boolean;
  /** The edge length far from every hole and patch. */
  readonly size: number;
  /** The holes, clear of the sides and of each other. */
  readonly holes: readonly Circle[];
  /** The boxes of finer cells. */
  readonly patches: readonly Patch[];
}

/** The area for each vertex of a mesh of equilateral triangles with unit edges. */
export const AREA_PER_VERTEX = Math.sqrt(3) / 2;
/** Edge length gained for each unit of distance, so neighbouring cells differ by about this fraction. */
const GROWTH = 0.15;
/** The edge length in a narrow passage, as a fraction of its width. */
const PASSAGE_FRACTION = 0.4;
/** The edge length around a hole that nearly touches something, in radii. More would grade the passage too steeply. */
const PINCHED_HOLE_SIZE = 0.08;
const MIN_EDGES_PER_HOLE = 16;

function separation(a: number, b: number, period: number, periodic: boolean): number {
  const direct = Math.abs(a - b);
  return periodic ? Math.min(direct, period - direct) : direct;
}

function distanceToSides(region: Region, x: number, y: number): number {
  return Math.min(x, region.width - x, y, region.height - y);
}

/** The distance to the nearest boundary, negative outside the region. */
export function clearance(region: Region, x: number, y: number): number {
  let nearest = distanceToSides(region, x, y);
  for (const hole of region.holes) {
    const dx = x - hole.x, dy = y - hole.y;
    nearest = Math.min(nearest, Math.sqrt(dx * dx + dy * dy) - hole.radius);
  }
  return nearest;
}

/** The same region, with each hole's edges short enough to draw its circle and to lead into its narrowest passage. */
export function resolveHoles(region: Region): Region {
  const holes = region.holes.map((hole) => {
    const gap = clearance({ ...region, holes: region.holes.filter((other) => other !== hole) }, hole.x, hole.y) -
      hole.radius;
    const forPassage = PASSAGE_FRACTION * gap + PINCHED_HOLE_SIZE * hole.radius;
    return { ...hole, size: Math.min(hole.size, 2 * Math.PI * hole.radius / MIN_EDGES_PER_HOLE, forPassage) };
  });
  return { ...region, holes };
}

function sizeFromPatches(region: Region, x: number, y: number): number {
  let size = region.size;
  for (const { x: xs, y: ys, size: inside } of region.patches) {
    const dx = Math.max(0, separation(x, (xs[0] + xs[1]) / 2, region.width, region.periodicX) - (xs[1] - xs[0]) / 2);
    const dy = Math.max(0, separation(y, (ys[0] + ys[1]) / 2, region.height, region.periodicY) - (ys[1] - ys[0]) / 2);
    size = Math.min(size, inside + GROWTH * Math.sqrt(dx * dx + dy * dy));
  }
  return size;
}

/** The edge length that fits between the two nearest boundaries, of which the sides count as one. */
function sizeInPassage(region: Region, x: number, y: number): number {
  let nearest = Math.abs(distanceToSides(region, x, y));
  let secondNearest = Infinity;
  for (const hole of region.holes) {
    const dx = x - hole.x, dy = y - hole.y;
    const distance = Math.abs(Math.sqrt(dx * dx + dy * dy) - hole.radius);
    secondNearest = Math.min(secondNearest, Math.max(nearest, distance));
    nearest = Math.min(nearest, distance);
  }
  return PASSAGE_FRACTION * (nearest + secondNearest);
}

/** The edge length wanted at a point. Small sizes carry across periodic sides, whose vertices must match. */
export function sizeAt(region: Region, x: number, y: number): number {
  const { width, height, periodicX, periodicY } = region;
  let size = sizeFromPatches(region, x, y);
  if (region.holes.length === 0) return size;
  for (const hole of region.holes) {
    const dx = separation(x, hole.x, width, periodicX), dy = separation(y, hole.y, height, periodicY);
    size = Math.min(size, hole.size + GROWTH * Math.abs(Math.sqrt(dx * dx + dy * dy) - hole.radius));
  }
  if (periodicX) {
    const onSeam = Math.min(sizeInPassage(region, 0, y), sizeInPassage(region, width, y));
    size = Math.min(size, onSeam + GROWTH * Math.min(x, width - x));
  }
  if (periodicY) {
    const onSeam = Math.min(sizeInPassage(region, x, 0), sizeInPassage(region, x, height));
    size = Math.min(size, onSeam + GROWTH * Math.min(y, height - y));
  }
  return Math.min(size, sizeInPassage(region, x, y));
}

/** The integral of 1/h^2 - 1/far^2 over the band around a convex shape in which h grows from `near` to `far`. */
function bandExcess(perimeter: number, near: number, far: number): number {
  if (near >= far) return 0;
  const reach = (far - near) / GROWTH;
  const alongEdges = perimeter / GROWTH * (1 / near - 1 / far);
  const aroundCorners = 2 * Math.PI / GROWTH ** 2 * (Math.log(far / near) + near / far - 1);
  return alongEdges + aroundCorners - (perimeter + Math.PI * reach) * reach / far ** 2;
}

/** About how many triangles the region takes. Overlapping patches are counted once each, which errs high. */
export function expectedCells(region: Region): number {
  let squares = region.width * region.height / region.size ** 2;
  for (const { x, y, size } of region.patches) {
    const width = x[1] - x[0], height = y[1] - y[0];
    squares += width * height * (1 / size ** 2 - 1 / region.size ** 2);
    squares += bandExcess(2 * (width + height), size, region.size);
  }
  for (const { x, y, radius, size } of region.holes) {
    const around = sizeFromPatches(region, x, y);
    squares += bandExcess(2 * Math.PI * radius, size, around) - Math.PI * radius ** 2 / around ** 2;
  }
  return Math.ceil(2 * squares / AREA_PER_VERTEX);
}
