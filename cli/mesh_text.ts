import type { Mesh } from "../numerics/mesh/mesh.ts";
import { meshQuality } from "../numerics/mesh/quality.ts";
import type { Topology } from "../numerics/mesh/topology.ts";
import { columns } from "./command.ts";
import { counted, figure } from "./text.ts";

/** Below this angle, in degrees, a cell costs many more steps than its size suggests. */
const SHARP_ANGLE = 10;

const exactly = (value: number): number => Number(value.toPrecision(10));

/** Each translation that glues two sides together, with the number of facets that it glues. */
function seamsOf({ dimension, vertices }: Mesh, { glued }: Topology): [string, number][] {
  const shifts = Map.groupBy(glued, ({ from: [from], to: [to] }) => {
    const shift = Array.from(
      { length: dimension },
      (_, c) => vertices[to * dimension + c] - vertices[from * dimension + c],
    );
    const length = Math.hypot(...shift);
    return shift.map((part) => Math.abs(part) < 1e-6 * length ? 0 : Number(part.toPrecision(6))).join(", ");
  });
  return [...shifts].map(([shift, facets]) => [shift, facets.length]);
}

/** The order of a file's curved cells, their number, and the volume with their curves. */
export type CurvedFacts = Readonly<Record<"order" | "cells" | "volume", number>>;

/** What a user needs to know of a mesh before writing a scenario for it. */
export function meshText(title: string, mesh: Mesh, topology: Topology, curved?: CurvedFacts): string {
  const { dimension, vertices, cells, bounds, cellSize, smallestHeight, smallestAngle } = meshQuality(mesh);
  const facet = ["point", "edge", "face"][dimension - 1];
  const seams = seamsOf(mesh, topology).map(([shift, count]) => `by (${shift}) on ${counted(count, facet)}`);
  const facts = [
    [["intervals", "triangles", "tetrahedra"][dimension - 1], `${cells}`],
    ...curved ? [["curved", `${curved.cells}, of order ${curved.order} (the picture has only their corners)`]] : [],
    ["vertices", `${vertices}`],
    [["length", "area", "volume"][dimension - 1], `${exactly((curved ?? topology).volume)}`],
    ["bounds", bounds.map(([low, high], axis) => `${"xyz"[axis]} ${exactly(low)} to ${exactly(high)}`).join(", ")],
    ["periodic", seams.join(", ") || "no"],
    ["cell size", `${figure(cellSize.min)} to ${figure(cellSize.max)} (longest edge)`],
    ["smallest height", `${figure(smallestHeight)} (it sets the time step)`],
    ...smallestAngle === undefined ? [] : [["smallest angle", `${smallestAngle.toFixed(1)} degrees`]],
  ];
  const rows = topology.boundaries.map((
    { name, tag, faces },
  ) => [JSON.stringify(name), `${tag ?? "-"}`, `${faces.length}`]);
  const notices = [...mesh.notices ?? []];
  if (smallestAngle! < SHARP_ANGLE) notices.push("Some cells are slivers, which will make the time step small.");
  return [
    `${title}: a mesh in ${dimension}D\n${columns(facts)}`,
    rows.length > 0
      ? `Boundaries, each of which needs a condition\n${columns([["name", "number", `${facet}s`], ...rows])}`
      : "It has no boundaries.",
    notices.map((notice) => `Note: ${notice}`).join("\n"),
  ].filter(Boolean).join("\n\n");
}
