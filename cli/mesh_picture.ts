import type { Mesh } from "../numerics/mesh/mesh.ts";
import { boundsOf } from "../numerics/mesh/simplex.ts";
import { analyseTopology, type Topology } from "../numerics/mesh/topology.ts";
import { elementEdges } from "../view/derived/elements.ts";
import type { Interval, Window } from "../view/derived/geometry.ts";
import { BOTTOM_MARGIN, drawAxes, horizontalAxis, leftMargin, verticalAxis } from "../view/figures/axes.ts";
import { embeddedImage } from "../view/figures/embedded_image.ts";
import { legend, type Pen, penFor } from "../view/figures/legend.ts";
import { inkMesh, MESH_INKS } from "../view/figures/mesh_ink.ts";
import { rasterise } from "../view/figures/raster.ts";
import { svgToPng } from "../view/figures/render.ts";
import { type Box, INK, PIXELS_PER_UNIT, svgDocument, text, titleText } from "../view/figures/svg.ts";

const LARGEST = { width: 820, height: 560 }, SMALLEST_SIDE = 120, TOP = 42;
const CELL_COLOUR = [241, 243, 245];
const SEAM_COLOUR = "#909090";
// The directions of the picture's right, its up and the viewer, for a mesh in 3D.
const VIEW = [[0.866, 0.5, 0], [-0.211, 0.366, 0.906], [0.453, -0.785, 0.423]];

/** Facets of the outside that are drawn in one colour, each as its vertices. */
interface Patch {
  readonly name: string;
  readonly isSeam: boolean;
  readonly facets: readonly (readonly number[])[];
  /** For each facet, the vertex of its cell that is not on it. */
  readonly behind: readonly number[];
}

type Place = [x: number, y: number];
type Drawing = { svg: string; frame: Box };

const pathThrough = (places: readonly Place[]): string =>
  `M${places.map((at) => at.map((c) => c.toFixed(2))).join("L")}`;

/** The boundaries, then the periodic seams, which are what would be a boundary without the gluing. */
function patchesOf(mesh: Mesh, { boundaries, glued }: Topology): Patch[] {
  const { cells, dimension } = mesh, corners = dimension + 1;
  function patch(name: string, faces: Iterable<number>, isSeam: boolean): Patch {
    const facets = Array.from(faces, (face) => {
      const first = face - face % corners;
      return Array.from(cells.subarray(first, first + corners)).toSpliced(face - first, 1);
    });
    return { name, isSeam, facets, behind: Array.from(faces, (face) => cells[face]) };
  }
  const patches = boundaries.map(({ name, tag, faces }) =>
    patch(tag === undefined || `${tag}` === name ? name : `${name} (${tag})`, faces, false)
  );
  if (glued.length === 0) return patches;
  const [outside] = analyseTopology({ ...mesh, boundaries: [], periodic: [] }).boundaries;
  const seams = new Set(outside.faces).difference(new Set(boundaries.flatMap(({ faces }) => [...faces])));
  return [...patches, patch("periodic", seams, true)];
}

/** The triangles, tinted and outlined, on white. */
function cellsImage({ vertices: points, cells }: Mesh, window: Window, frame: Box): Promise<string> {
  const width = frame.width * PIXELS_PER_UNIT, height = frame.height * PIXELS_PER_UNIT;
  const { covered } = rasterise({ points, cells }, new Float64Array(points.length / 2), window, width, height);
  const data = new Uint8Array(3 * covered.length).fill(255);
  covered.forEach((isCovered, pixel) => isCovered && data.set(CELL_COLOUR, 3 * pixel));
  const themselves = new Int32Array(cells.length / 3).map((_, cell) => cell);
  inkMesh(
    { width, height, data },
    elementEdges({ dimension: 2, points, cells }, themselves),
    window,
    MESH_INKS.onLight,
  );
  return embeddedImage(data, frame);
}

async function flatDrawing(mesh: Mesh, patches: readonly Patch[], pens: readonly Pen[]): Promise<Drawing> {
  const { dimension, vertices } = mesh, [across, up = [0, 0]] = boundsOf(dimension, vertices);
  const scale = 0.94 * Math.min(LARGEST.width / (across[1] - across[0]), LARGEST.height / (up[1] - up[0]));
  const [[width, xRange], [height, yRange]] = [across, up].map(([low, high]): [number, Interval] => {
    const side = Math.max(SMALLEST_SIDE, Math.round(scale * (high - low)) + 32), middle = (low + high) / 2;
    return [side, [middle - side / scale / 2, middle + side / scale / 2]];
  });
  const x = horizontalAxis("x", xRange, width), y = verticalAxis(dimension > 1 ? "y" : "", yRange, height);
  const frame = { left: Math.max(leftMargin(x, y), (480 - width) >> 1), top: TOP, width, height };
  const place = (vertex: number): Place => [
    frame.left + scale * (vertices[dimension * vertex] - xRange[0]),
    frame.top + scale * (yRange[1] - (dimension > 1 ? vertices[2 * vertex + 1] : 0)),
  ];
  // Groups may overlap, so the smaller lie on top.
  const edges = [...patches.keys()].sort((a, b) => patches[b].facets.length - patches[a].facets.length).map((k) =>
    `<path d="${patches[k].facets.map((facet) => pathThrough([facet[0], facet.at(-1)!].map(place))).join("")}" ` +
    `stroke="${pens[k].colour}" stroke-width="${dimension > 1 ? 3.5 : 10}" stroke-linecap="round"/>`
  );
  const inside = dimension > 1
    ? await cellsImage(mesh, { x: xRange, y: yRange }, frame)
    : `<path d="${
      pathThrough(across.map((end) => [frame.left + scale * (end - xRange[0]), place(0)[1]]))
    }" stroke="${INK}"/>`;
  const svg = inside + edges.join("") + await drawAxes(frame, x, y, () => []);
  return { svg, frame: { ...frame, height: height + BOTTOM_MARGIN } };
}

/** The surface twice: as it is, and with the near walls taken away, which shows the far ones and any obstacle. */
function solidDrawing({ vertices }: Mesh, patches: readonly Patch[], pens: readonly Pen[]): Drawing {
  const side = 440, frame = { left: 30, top: TOP, width: 2 * side + 40, height: side + 50 };
  const seen = vertices.map((_, at) =>
    VIEW[at % 3].reduce((sum, part, axis) => sum + part * vertices[at - at % 3 + axis], 0)
  );
  const [across, up] = boundsOf(3, seen), scale = side / Math.max(across[1] - across[0], up[1] - up[0]);
  const triangles = patches.flatMap(({ facets, behind }, k) =>
    facets.map((facet, f) => {
      const [u, v, w] = [facet[1], facet[2], behind[f]].map((to) =>
        [0, 1, 2].map((c) => seen[3 * to + c] - seen[3 * facet[0] + c])
      );
      const normal = [0, 1, 2].map((c) => u[(c + 1) % 3] * v[(c + 2) % 3] - u[(c + 2) % 3] * v[(c + 1) % 3]);
      const isNear = normal[2] * normal.reduce((sum, part, c) => sum + part * w[c], 0) < 0;
      const depth = facet.reduce((sum, vertex) => sum + seen[3 * vertex + 2], 0);
      return { facet, k, isNear, depth, shade: 0.45 * (1 - Math.abs(normal[2]) / Math.hypot(...normal)) };
    })
  ).sort((a, b) => a.depth - b.depth || patches[b.k].facets.length - patches[a.k].facets.length);
  const line = Math.min(0.6, 20 / Math.sqrt(triangles.length));
  const views = ["from outside", "with the near walls taken away"].map((caption, view) => {
    const middle = frame.left + side / 2 + view * (side + 40);
    const place = (vertex: number): Place => [
      middle + scale * (seen[3 * vertex] - (across[0] + across[1]) / 2),
      TOP + side / 2 - scale * (seen[3 * vertex + 1] - (up[0] + up[1]) / 2),
    ];
    const faces = triangles.filter(({ isNear }) => isNear === (view === 0)).map(({ facet, k, shade }) => {
      const path = `<path d="${pathThrough(facet.map(place))}Z" stroke-width="${line}" stroke-linejoin="round"`;
      return `${path} fill="${pens[k].colour}"/>${path} fill="black" fill-opacity="${
        shade.toFixed(2)
      }" stroke="white"/>`;
    });
    return faces.join("") + text(caption, middle, TOP + side + 22);
  });
  const triad = [..."xyz"].map((name, axis) => {
    const tip = (length: number): Place => [24 + length * VIEW[0][axis], TOP + side + 16 - length * VIEW[1][axis]];
    return `<path d="${pathThrough([tip(0), tip(30)])}" stroke="${INK}"/>` + text(name, ...tip(42));
  });
  return { svg: [...views, ...triad].join(""), frame };
}

/** A PNG of a mesh with its boundaries coloured and named. */
export async function meshPicture(title: string, mesh: Mesh, topology: Topology): Promise<Uint8Array> {
  const patches = patchesOf(mesh, topology);
  const pens = patches.map(({ isSeam }, k) => ({ ...penFor(k, "line"), ...isSeam && { colour: SEAM_COLOUR } }));
  const { svg, frame } = await (mesh.dimension === 3 ? solidDrawing : flatDrawing)(mesh, patches, pens);
  const width = Math.max(520, frame.left + frame.width + 30);
  const key = legend(patches.map(({ name }, k) => ({ name, pen: pens[k] })), {
    left: 10,
    top: TOP + frame.height,
    width: width - 20,
  });
  return await svgToPng(svgDocument(width, key.bottom + 6, [svg, key.svg, titleText(title, frame, width)]));
}
