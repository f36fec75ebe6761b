import { InputError, unknownName } from "../../numerics/support/errors.ts";
import { checkOptions, rules } from "../../numerics/support/options.ts";
import type { Snapshot, SnapshotField } from "../../numerics/fem/snapshot.ts";
import { ROUND_OFF } from "./fields.ts";
import { finiteExtent, meshBounds, type Window, windowRule } from "./geometry.ts";
import { PointLocator } from "../../numerics/mesh/locator.ts";

// Lengths here are fractions of the spacing between lines.
const STEP = 1 / 12;
/** A line ends this close to another. */
const CLOSEST = 0.4;
/** Shorter lines would be clutter. */
const SHORTEST = 1.5;
/** A line's own points are not obstacles until it has gone this far from them. */
const OWN_TAIL = 1.5;

/** Which field lines to trace. */
export interface FieldLineOptions {
  /** The vector field. The default is "B". */
  readonly field?: string;
  /** About how many lines cross a square of the window's area. The default is 24. */
  readonly lines?: number;
  /** Where to trace. The default is the whole mesh. */
  readonly window?: Window;
  /** The components along the mesh's two axes: [0, 1], or `planeAxes` for a slice. */
  readonly components?: readonly [number, number];
}

type Point = readonly [number, number];
/** The unit vector along the field, or nothing where a line must end. */
type Direction = (point: Point) => Point | undefined;

/** Evenly spread lines of a 2D snapshot's vector field, each as x, y, x, y, ... in the field's direction. */
export function fieldLines(snapshot: Snapshot, options: FieldLineOptions = {}): Float64Array[] {
  checkOptions("fieldLines", options, {
    field: rules.text,
    lines: rules.count,
    window: windowRule,
    components: rules.listOf(rules.oneOf(0, 1, 2)),
  });
  const { mesh } = snapshot;
  if (mesh.dimension !== 2) {
    throw new InputError(`Field lines need a 2D mesh or a slice of a 3D one, and this mesh is ${mesh.dimension}D.`);
  }
  const [x, y] = meshBounds(mesh);
  const { field: name = "B", lines = 24, window = { x, y }, components = [0, 1] } = options;
  const vectors = snapshot.fields.filter((field) => field.components > Math.max(...components));
  const field = vectors.find((candidate) => candidate.name === name);
  if (!field) throw unknownName("vector field", name, vectors.map((vector) => vector.name));
  const spacing = Math.sqrt((window.x[1] - window.x[0]) * (window.y[1] - window.y[0])) / lines;
  return spreadLines(directionOf(field, components, new PointLocator(mesh), window), window, spacing);
}

function directionOf(field: SnapshotField, components: Point, locator: PointLocator, { x, y }: Window): Direction {
  const negligible = ROUND_OFF * Math.max(...finiteExtent(field.values).map(Math.abs));
  return (point) => {
    if (point[0] < x[0] || point[0] > x[1] || point[1] < y[0] || point[1] > y[1] || !locator.locate(point)) return;
    const u = locator.interpolate(field.values, field.components, components[0]);
    const v = locator.interpolate(field.values, field.components, components[1]);
    const length = Math.hypot(u, v);
    return length > negligible && length < Infinity ? [u / length, v / length] : undefined;
  };
}

/** Jobard and Lefer's placement: each line seeds others one spacing to either side. */
function spreadLines(direction: Direction, window: Window, spacing: number): Float64Array[] {
  const drawn = new Marks(window, spacing), lines: Float64Array[] = [];
  // A grid of seeds, taken last, reaches the regions that holes and field-free zones cut off.
  const seeds: Point[] = [];
  const columns = Math.ceil((window.x[1] - window.x[0]) / spacing),
    rows = Math.ceil((window.y[1] - window.y[0]) / spacing);
  for (let row = rows - 1; row >= 0; row--) {
    for (let column = columns - 1; column >= 0; column--) {
      seeds.push([along(window.x, (column + 0.5) / columns), along(window.y, (row + 0.5) / rows)]);
    }
  }
  for (let seed = seeds.pop(); seed; seed = seeds.pop()) {
    if (!direction(seed) || drawn.near(seed, 0.95 * spacing)) continue;
    const line = traceLine(direction, seed, drawn, new Marks(window, spacing), spacing);
    if (line.length * STEP < SHORTEST) continue;
    lines.push(Float64Array.from(line.flat()));
    for (const point of line) drawn.add(point);
    for (let i = 0; i < line.length; i += 4) {
      const [u, v] = direction(line[i])!, [x, y] = line[i];
      seeds.push([x - spacing * v, y + spacing * u], [x + spacing * v, y - spacing * u]);
    }
  }
  return lines;
}

function along([low, high]: Point, share: number): number {
  return low + share * (high - low);
}

/** Follows the field both ways from a seed, until the line closes, leaves, or crowds another line or itself. */
function traceLine(direction: Direction, seed: Point, drawn: Marks, own: Marks, spacing: number): Point[] {
  const line = [seed], tail = Math.round(OWN_TAIL / STEP), step = STEP * spacing;
  for (const sense of [-1, 1]) {
    const start = line.length;
    for (let next = advance(direction, seed, sense * step); next; next = advance(direction, next, sense * step)) {
      if (drawn.near(next, CLOSEST * spacing) || own.near(next, CLOSEST * spacing)) break;
      line.push(next);
      const travelled = line.length - start;
      if (travelled > tail && Math.hypot(next[0] - seed[0], next[1] - seed[1]) < step) {
        return sense < 0 ? [...line, seed].reverse() : [seed, ...line.slice(start), seed];
      }
      // The points around the seed stay unmarked, so that a loop can close.
      if (travelled > 2 * tail) own.add(line[line.length - tail]);
    }
    if (sense < 0) line.reverse();
  }
  return line;
}

/** One midpoint step. It fails at edges, and where the field turns back at a null. */
function advance(direction: Direction, point: Point, step: number): Point | undefined {
  const first = direction(point)!;
  const middle = direction([point[0] + step / 2 * first[0], point[1] + step / 2 * first[1]]);
  if (!middle) return;
  const next: Point = [point[0] + step * middle[0], point[1] + step * middle[1]];
  const last = direction(next);
  return last && first[0] * last[0] + first[1] * last[1] > 0 ? next : undefined;
}

/** Points in bins one spacing wide, to ask whether any is near. */
class Marks {
  readonly #bins = new Map<number, Point[]>();
  readonly #window: Window;
  readonly #spacing: number;
  readonly #columns: number;

  constructor(window: Window, spacing: number) {
    this.#window = window;
    this.#spacing = spacing;
    this.#columns = Math.ceil((window.x[1] - window.x[0]) / spacing) + 3;
  }

  add(point: Point): void {
    const key = this.#key(point), bin = this.#bins.get(key);
    if (bin) bin.push(point);
    else this.#bins.set(key, [point]);
  }

  near(point: Point, radius: number): boolean {
    const key = this.#key(point);
    for (let row = -1; row <= 1; row++) {
      for (let column = -1; column <= 1; column++) {
        for (const mark of this.#bins.get(key + row * this.#columns + column) ?? []) {
          if ((mark[0] - point[0]) ** 2 + (mark[1] - point[1]) ** 2 < radius * radius) return true;
        }
      }
    }
    return false;
  }

  #key([x, y]: Point): number {
    const row = Math.floor((y - this.#window.y[0]) / this.#spacing);
    return row * this.#columns + Math.floor((x - this.#window.x[0]) / this.#spacing);
  }
}
