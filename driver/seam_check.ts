import { initialValuesAt } from "../core/initial_state.ts";
import { firstPlace } from "../core/measure.ts";
import type { Simulation } from "../core/plugin.ts";
import type { Space } from "../numerics/fem/space.ts";
import { compiled } from "../numerics/kernels/compiled.ts";
import { reduceNumber } from "../numerics/parallel/collectives.ts";
import { describePlace } from "../numerics/support/errors.ts";

/** A step at a seam that is below this share of the variable's range is the tail of something that was meant. */
const LARGE_STEP = 0.02;
/** Of a variable's size, and of the domain's period. */
const ROUND_OFF = 1e-9;

/** An owned node on a seam: its place, and that of one of its periodic images. */
interface Copy {
  readonly node: number;
  readonly place: readonly number[];
  readonly image: readonly number[];
  readonly squaredDistance: number;
}

/** The points that are not where their owned nodes are, each once, and those nodes. */
const findImages = compiled(
  function findImages({ dimension: d, owned, coordinates, points, cellNodes, cellPoints }: Space) {
    const isSeen = new Uint8Array(points.length / d | 0), pairs = new Int32Array(2 * isSeen.length);
    let count = 0;
    for (let k = 0; k < cellNodes.length; k++) {
      const node = cellNodes[k], point = cellPoints[k];
      if (isSeen[point] || node >= owned) continue;
      isSeen[point] = 1;
      let axis = 0;
      while (axis < d && points[point * d + axis] === coordinates[node * d + axis]) axis++;
      if (axis < d) pairs[count++] = point, pairs[count++] = node;
    }
    return pairs.subarray(0, count);
  },
);

function copiesOf({ space }: Simulation): Copy[] {
  const { dimension: d, coordinates, points } = space, pairs = findImages(space), copies: Copy[] = [];
  for (let k = 0; k < pairs.length; k += 2) {
    const node = pairs[k + 1], place: number[] = [], image: number[] = [];
    let squaredDistance = 0;
    for (let axis = 0; axis < d; axis++) {
      place.push(coordinates[node * d + axis]), image.push(points[pairs[k] * d + axis]);
      squaredDistance += (image[axis] - place[axis]) ** 2;
    }
    copies.push({ node, place, image, squaredDistance });
  }
  // A corner has several images. The nearest comes last, and so is the one that a message names.
  return copies.sort((a, b) => b.squaredDistance - a.squaredDistance);
}

/** For each primitive component, the least step that counts, from the range of its variable. Every rank must call it. */
function leastSteps({ layout, state, space, comm }: Simulation): number[] {
  const { width } = layout, w = new Float64Array(width), ends = new Float64Array(2 * width).fill(-Infinity);
  for (let node = 0; node < space.owned; node++) {
    layout.toPrimitive(state.data, node * state.stride, w);
    for (let c = 0; c < width; c++) {
      ends[c] = Math.max(ends[c], w[c]), ends[width + c] = Math.max(ends[width + c], -w[c]);
    }
  }
  comm.reduce(ends, "max");
  const own = Array.from(w, (_, c) => LARGE_STEP * (ends[c] + ends[width + c]) + ROUND_OFF * Math.abs(ends[c]));
  return layout.slots.flatMap(({ offset, components }) =>
    Array(components).fill(Math.max(...own.slice(offset, offset + components)))
  );
}

/** Warns if the initial state has a step at a periodic seam. Every rank must call it. */
export function checkSeams(sim: Simulation): void {
  const { layout } = sim, copies = copiesOf(sim);
  if (reduceNumber(sim.comm, copies.length, "max") === 0) return;
  const moved = new Float64Array(sim.space.dimension);
  /** The initial values at a node's two places, each moved by a share of the period. */
  const valuesAt = ({ place, image }: Copy, share: number): Float64Array[] =>
    [place, image].map((from) => {
      const w = new Float64Array(layout.width);
      for (let axis = 0; axis < moved.length; axis++) moved[axis] = from[axis] + share * (image[axis] - place[axis]);
      try {
        initialValuesAt(sim, moved, w);
      } catch {
        w.fill(NaN); // The run needs no value there, so the function need not have one.
      }
      return w;
    });
  const least = leastSteps(sim), scatter = least.map(() => 0);
  const steps = copies.flatMap((copy) => {
    const [here, there] = valuesAt(copy, 0);
    if (!least.some((step, c) => Math.abs(here[c] - there[c]) > step)) return [];
    // Periodic data can differ by round-off in where a jump falls, or by noise. Both change a hair's breadth away.
    const [near, further] = [1, 2].map((k) => valuesAt(copy, k * ROUND_OFF));
    least.forEach((_, c) => scatter[c] = Math.max(scatter[c], Math.abs(near[0][c] - further[0][c]) || 0));
    return [{ ...copy, here, there, near }];
  });
  const noise = Float64Array.from(scatter);
  sim.comm.reduce(noise, "max");

  const complaints = new Map<number, string>();
  for (const { node, image, here, there, near } of steps) {
    const c = least.findIndex((step, c) =>
      Math.abs(here[c] - there[c]) > step + 4 * noise[c] && !(Math.abs(near[0][c] - near[1][c]) <= step)
    );
    if (c < 0) continue;
    const [one, other] = [there[c], here[c]].map((value) => Number(value.toPrecision(4)));
    complaints.set(node, `${layout.componentNames[c]} is ${one} at ${describePlace(image)}, but ${other}`);
  }
  if (reduceNumber(sim.comm, complaints.size, "max") === 0) return;
  const step = firstPlace(sim, (node) => complaints.get(node));
  if (step) {
    sim.warn(
      `The initial state is not periodic: ${step}, which is the same node. The run starts with a jump at that seam. ` +
        "If none is meant, make the data periodic or give those sides boundary conditions.",
    );
  }
}
