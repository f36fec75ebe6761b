// Discs and annuli, and sectors of them, as rings of triangles. Their round sides are exact circles.
import { InputError } from "../support/errors.ts";
import { checkOptions, type Rule, rules } from "../support/options.ts";
import { curvesOn } from "./curves.ts";
import type { Mesh, MeshRequest, MeshSource } from "./mesh.ts";
import { vouchedFor } from "./soundness.ts";
import { type Extent, extentRule } from "./structured.ts";

/** Options of {@linkcode disc}. */
export interface DiscOptions {
  /** The radius of the side "outer". */
  radius: number;
  /** The centre, as [x, y]. The default is the origin. */
  center?: readonly [number, number];
  /** For a sector: the angles of its sides "start" and "end", in radians from the x axis, anticlockwise. */
  angles?: Extent;
}

/** Options of {@linkcode annulus}. */
export interface AnnulusOptions extends Omit<DiscOptions, "radius"> {
  /** The radii of the sides "inner" and "outer". */
  radii: Extent;
}

const TURN = 2 * Math.PI;
/** No edge spans a larger angle on a round side. */
const WIDEST_ARC = Math.PI / 6;

/** The size of a mesh with more rings than this is estimated from so many. */
const MOST_SAMPLES = 1000;

const SHARED_RULES: Record<string, Rule> = {
  center: {
    expected: "a point [x, y]",
    accepts: (value) => rules.listOf(rules.number).accepts(value) && (value as number[]).length === 2,
  },
  angles: {
    expected: "two angles in radians, lowest first and less than a whole turn apart, such as [0, Math.PI / 2]",
    accepts: (value) => extentRule.accepts(value) && (value as Extent)[1] - (value as Extent)[0] < TURN,
  },
};

/** The circles of vertices, from the inside out: the radius of each, and its edges. */
interface Rings {
  readonly count: number;
  radius(ring: number): number;
  edges(ring: number): number;
}

/** Joins two circles by triangles, always along the one whose next vertex comes first. */
function join(inner: readonly number[], outer: readonly number[], isEven: boolean, cells: number[]): void {
  const m = inner.length - 1, n = outer.length - 1;
  for (let i = 0, j = 0; i < m || j < n;) {
    // Between equal circles the diagonals alternate, as on a rectangle.
    const lead = (2 * i + 1) * n - (2 * j + 1) * m || (isEven === (i % 2 === 0) ? 1 : -1);
    if (j === n || i < m && lead < 0) cells.push(inner[i], outer[j], inner[++i]);
    else cells.push(inner[i], outer[j], outer[++j]);
  }
}

function ringMesh({ center: [cx, cy] = [0, 0], angles }: Omit<DiscOptions, "radius">, rings: Rings): Mesh {
  const [from, to] = angles ?? [0, TURN], vertices: number[] = [], cells: number[] = [];
  const circles = Array.from({ length: rings.count + 1 }, (_, ring) => {
    const edges = rings.edges(ring), radius = rings.radius(ring), first = vertices.length / 2;
    return Array.from({ length: edges + 1 }, (_, k) => {
      if (!angles && k > 0 && k === edges) return first;
      const angle = from + (to - from) * (k && k / edges);
      return vertices.push(cx + radius * Math.cos(angle), cy + radius * Math.sin(angle)) / 2 - 1;
    });
  });
  for (let ring = 0; ring < rings.count; ring++) join(circles[ring], circles[ring + 1], ring % 2 === 0, cells);
  const edgesOf = (chain: number[]): number[][] => chain.slice(1).map((vertex, k) => [chain[k], vertex]);
  const round = { ...circles[0].length > 1 && { inner: circles[0] }, outer: circles[rings.count] };
  const straight = angles && { start: circles.map(([first]) => first), end: circles.map((circle) => circle.at(-1)!) };
  const arcs = Object.values(round).flatMap(edgesOf).flatMap((edge) => [...edge, cx, cy]);
  const places = Float64Array.from(vertices);
  return {
    dimension: 2,
    vertices: places,
    cells: Int32Array.from(cells),
    boundaries: Object.entries({ ...round, ...straight }).map(([name, chain]) => ({
      name,
      facets: Int32Array.from(edgesOf(chain).flat()),
    })),
    periodic: [],
    ...curvesOn(places, { arcs }),
  };
}

/** The width along x of the part of an annulus between two angles. */
function widthOf(radii: Extent, [from, to]: Extent = [0, TURN]): number {
  const halves = [0, 1].map((k) => (Math.ceil(from / Math.PI) + k) * Math.PI).filter((angle) => angle < to);
  const xs = [from, to, ...halves].flatMap((angle) => radii.map((radius) => radius * Math.cos(angle)));
  return Math.max(...xs) - Math.min(...xs);
}

function ringSource(
  name: string,
  options: Omit<DiscOptions, "radius">,
  ringsFor: (request: MeshRequest) => Rings,
): MeshSource {
  return vouchedFor({
    description: { name, ...options },
    estimate(request) {
      const { count, edges } = ringsFor(request);
      const samples = Math.min(count, MOST_SAMPLES);
      let sum = 0;
      for (let k = 0; k < samples; k++) {
        sum += edges(Math.round(k * count / samples)) + edges(Math.round((k + 1) * count / samples));
      }
      return { dimension: 2, cells: Math.round(sum * count / samples) };
    },
    build: (request) => ringMesh(options, ringsFor(request)),
  });
}

/** A disc, or a sector of one, in rings of nearly equilateral triangles. */
export function disc(options: DiscOptions): MeshSource {
  checkOptions("disc", options, { radius: rules.positive, ...SHARED_RULES }, ["radius"]);
  const { radius, angles: [from, to] = [0, TURN] } = options,
    sixths = Math.max(1, Math.round(6 * (to - from) / TURN + 1e-9));
  return ringSource("disc", options, ({ nodes, degree }) => {
    const wanted = Math.round(radius / widthOf([0, radius], options.angles) * nodes / degree + 1e-9);
    const count = Math.max(wanted, Math.ceil((to - from) / sixths / WIDEST_ARC - 1e-9));
    return { count, radius: (ring) => radius * (ring / count), edges: (ring) => sixths * ring };
  });
}

/** An annulus, or a sector of one, in rings of nearly right triangles. A wide one has more cells in its outer rings. */
export function annulus(options: AnnulusOptions): MeshSource {
  checkOptions("annulus", options, { radii: extentRule, ...SHARED_RULES }, ["radii"]);
  const { radii, radii: [inner, outer], angles: [from, to] = [0, TURN] } = options;
  if (!(inner > 0)) {
    throw new InputError(`annulus: the inner radius must be above 0, not ${inner}. For none, use disc.`);
  }
  return ringSource("annulus", options, ({ nodes, degree }) => {
    const size = Math.min(widthOf(radii, options.angles) * degree / nodes, outer - inner);
    // Out to the knee, arcs are shorter than that size, and the rings are as thin as they are long.
    const knee = Math.max(inner, Math.min(outer, size / WIDEST_ARC)), graded = Math.log(knee / inner) / WIDEST_ARC;
    const depth = graded + (outer - knee) / size, count = Math.round(depth + 1e-9);
    const radiusAt = (at: number): number =>
      at < graded ? inner * Math.exp(at * WIDEST_ARC) : knee + (at - graded) * size;
    const radius = (ring: number): number => ring === count ? outer : radiusAt(depth * ring / count);
    const edgesAt = (r: number): number => 2 * Math.ceil((to - from) * Math.max(r / size, 1 / WIDEST_ARC) / 2 - 1e-9);
    return { count, radius, edges: (ring) => edgesAt(outer < 2 * inner ? (inner + outer) / 2 : radius(ring)) };
  });
}
