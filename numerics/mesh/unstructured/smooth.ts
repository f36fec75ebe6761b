import { compiled } from "../../kernels/compiled.ts";
import { type Region, sizeAt } from "./region.ts";
import { flipEdges, type Triangulation } from "./triangulate.ts";

const SPREAD_SWEEPS = 18;
const POLISH_SWEEPS = 9;
/** Springs this much longer than the wanted edge are nearly all compressed, so they fill the region evenly. */
const REST_LENGTH = 1.14;
const SPREAD_STEP = 0.5;
const POLISH_STEP = 0.005;
/** Keeps the descent stable on the few triangles that are far too low. */
const POLISH_STIFFNESS_LIMIT = 0.12;
/** The part of each move that carries over to the next sweep. */
const MOMENTUM = 0.7;
/** No triangle can turn over while its vertices move by less than half its smallest height. */
const SAFE_FRACTION = 0.4;
/** Vertices move so little that sizes and edges need not follow at every sweep. */
const SWEEPS_PER_UPDATE = 3;

/** What a sweep works on, for each vertex. */
interface Motion {
  readonly sizes: Float64Array;
  /** The move to make, as x and y. */
  readonly steps: Float64Array;
  /** The square of the smallest height among the vertex's triangles. */
  readonly roomSquared: Float64Array;
}

function noteRoom(roomSquared: Float64Array, a: number, b: number, c: number, heightSquared: number): void {
  roomSquared[a] = Math.min(roomSquared[a], heightSquared);
  roomSquared[b] = Math.min(roomSquared[b], heightSquared);
  roomSquared[c] = Math.min(roomSquared[c], heightSquared);
}

/** Edges push their ends apart like compressed springs. They never pull, which lets the connections change. */
const addSpringSteps = compiled(
  function addSpringSteps({ points, corners, twins }: Triangulation, { sizes, steps, roomSquared }: Motion): void {
    for (let first = 0; first < corners.length; first += 3) {
      const a = corners[first], b = corners[first + 1], c = corners[first + 2];
      const abx = points[2 * b] - points[2 * a], aby = points[2 * b + 1] - points[2 * a + 1];
      const bcx = points[2 * c] - points[2 * b], bcy = points[2 * c + 1] - points[2 * b + 1];
      const cax = -abx - bcx, cay = -aby - bcy;
      const ab = abx * abx + aby * aby, bc = bcx * bcx + bcy * bcy, ca = cax * cax + cay * cay;
      const doubleArea = abx * bcy - aby * bcx;
      noteRoom(roomSquared, a, b, c, doubleArea * doubleArea / Math.max(ab, bc, ca));
      const rest = REST_LENGTH * (sizes[a] + sizes[b] + sizes[c]) / 3;
      // Each spring gets half its push from each of its two triangles.
      const pushAB = SPREAD_STEP / 2 * Math.max(0, rest / Math.sqrt(ab) - 1);
      const pushBC = SPREAD_STEP / 2 * Math.max(0, rest / Math.sqrt(bc) - 1);
      const pushCA = SPREAD_STEP / 2 * Math.max(0, rest / Math.sqrt(ca) - 1);
      steps[2 * a] += pushCA * cax - pushAB * abx;
      steps[2 * a + 1] += pushCA * cay - pushAB * aby;
      steps[2 * b] += pushAB * abx - pushBC * bcx;
      steps[2 * b + 1] += pushAB * aby - pushBC * bcy;
      steps[2 * c] += pushBC * bcx - pushCA * cax;
      steps[2 * c + 1] += pushBC * bcy - pushCA * cay;
    }
    // A boundary edge pushes the vertex opposite it away, or that vertex would slip between the edge's ends.
    for (let edge = 0; edge < twins.length; edge++) {
      if (twins[edge] >= 0) continue;
      const first = edge - edge % 3;
      const a = 2 * corners[edge], b = 2 * corners[first + (edge + 1) % 3], c = 2 * corners[first + (edge + 2) % 3];
      const normalX = points[a + 1] - points[b + 1], normalY = points[b] - points[a];
      const relativeHeight = ((points[c] - points[a]) * normalX + (points[c + 1] - points[a + 1]) * normalY) /
        (normalX * normalX + normalY * normalY);
      const push = 3 * SPREAD_STEP * Math.max(0, Math.sqrt(3) / 2 - relativeHeight);
      steps[c] += push * normalX;
      steps[c + 1] += push * normalY;
    }
  },
  () => [noteRoom, REST_LENGTH, SPREAD_STEP],
);

/**
 * Descends the sum of (size / height)^4 over every triangle's three heights. Even equilateral triangles minimise it,
 * and the lowest heights, which set the time step, weigh most.
 */
const addHeightSteps = compiled(
  function addHeightSteps({ points, corners }: Triangulation, { sizes, steps, roomSquared }: Motion): void {
    for (let first = 0; first < corners.length; first += 3) {
      const a = corners[first], b = corners[first + 1], c = corners[first + 2];
      const abx = points[2 * b] - points[2 * a], aby = points[2 * b + 1] - points[2 * a + 1];
      const bcx = points[2 * c] - points[2 * b], bcy = points[2 * c + 1] - points[2 * b + 1];
      const cax = -abx - bcx, cay = -aby - bcy;
      const ab = abx * abx + aby * aby, bc = bcx * bcx + bcy * bcy, ca = cax * cax + cay * cay;
      const doubleArea = abx * bcy - aby * bcx;
      noteRoom(roomSquared, a, b, c, doubleArea * doubleArea / Math.max(ab, bc, ca));
      const size = (sizes[a] + sizes[b] + sizes[c]) / 3;
      const smallness = size * size / doubleArea, fourthPowers = ab * ab + bc * bc + ca * ca;
      const descent = POLISH_STEP * smallness * smallness * smallness / doubleArea;
      const weight = Math.min(descent, POLISH_STIFFNESS_LIMIT * doubleArea / fourthPowers);
      const inflate = weight * fourthPowers / doubleArea;
      const pullAB = weight * ab, pullBC = weight * bc, pullCA = weight * ca;
      steps[2 * a] += pullAB * abx - pullCA * cax - inflate * bcy;
      steps[2 * a + 1] += pullAB * aby - pullCA * cay + inflate * bcx;
      steps[2 * b] += pullBC * bcx - pullAB * abx - inflate * cay;
      steps[2 * b + 1] += pullBC * bcy - pullAB * aby + inflate * cax;
      steps[2 * c] += pullCA * cax - pullBC * bcx - inflate * aby;
      steps[2 * c + 1] += pullCA * cay - pullBC * bcy + inflate * abx;
    }
  },
  () => [noteRoom, POLISH_STEP, POLISH_STIFFNESS_LIMIT],
);

const moveVertices = compiled(
  function moveVertices({ points, boundaryVertices }: Triangulation, { steps, roomSquared }: Motion): void {
    for (let vertex = boundaryVertices; vertex < roomSquared.length; vertex++) {
      let dx = steps[2 * vertex], dy = steps[2 * vertex + 1];
      const lengthSquared = dx * dx + dy * dy, limitSquared = SAFE_FRACTION * SAFE_FRACTION * roomSquared[vertex];
      if (lengthSquared > limitSquared) {
        const scale = Math.sqrt(limitSquared / lengthSquared);
        dx *= scale, dy *= scale;
      }
      points[2 * vertex] += dx;
      points[2 * vertex + 1] += dy;
      steps[2 * vertex] = MOMENTUM * dx;
      steps[2 * vertex + 1] = MOMENTUM * dy;
    }
  },
  () => [SAFE_FRACTION, MOMENTUM],
);

/**
 * Moves the interior vertices and flips edges, in place, until the triangles are even and nearly equilateral.
 * `effort` multiplies the number of sweeps.
 */
export function smooth(mesh: Triangulation, region: Region, effort: number): void {
  const { points } = mesh, count = points.length / 2, isGraded = region.holes.length + region.patches.length > 0;
  const motion = {
    sizes: new Float64Array(count).fill(region.size),
    steps: new Float64Array(2 * count),
    roomSquared: new Float64Array(count),
  };
  for (let sweep = 0; sweep < effort * (SPREAD_SWEEPS + POLISH_SWEEPS); sweep++) {
    if (isGraded && sweep % (2 * SWEEPS_PER_UPDATE) === 0) {
      for (let v = 0; v < count; v++) motion.sizes[v] = sizeAt(region, points[2 * v], points[2 * v + 1]);
    }
    motion.roomSquared.fill(Infinity);
    if (sweep < effort * SPREAD_SWEEPS) addSpringSteps(mesh, motion);
    else addHeightSteps(mesh, motion);
    moveVertices(mesh, motion);
    if ((sweep + 1) % SWEEPS_PER_UPDATE === 0) flipEdges(mesh);
  }
}
