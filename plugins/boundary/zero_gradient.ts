import { bearableDecay, NearNodes, type Simulation } from "../../toolkit.ts";
import type { Condition } from "./condition.ts";
import { inwardSteps } from "./inward_steps.ts";
import type { Vector } from "./normals.ts";

// With no far field, any ripple that is copied to the side comes back in as a lasting wave. A shock that runs along the
// side has such ripples, with the pattern of the cells.
/** The side takes the mean over this many cells, in which the pattern cancels. */
const DEPTH = 2;
/** The cells at the side get this share of the first-order viscosity, or as much as does not shorten the step. */
const LAYER_VISCOSITY = 0.1;

/** What is averaged of a node, and how the node is set from such a mean. */
interface Coding {
  read(node: number, out: Float64Array, at: number): void;
  write(node: number, mean: Float64Array): void;
}

function conserved({ state: { data: u, stride, width } }: Simulation): Coding {
  return {
    read(node, out, at) {
      for (let c = 0; c < width; c++) out[at + c] = u[node * stride + c];
    },
    write(node, mean) {
      for (let c = 0; c < width; c++) u[node * stride + c] = mean[c];
    },
  };
}

/** The primitive variables less an equilibrium's. Those that must be positive count as shares of its. */
function relative({ state: { data: u, stride, width }, layout }: Simulation, steady: Float64Array): Coding {
  const isPositive = layout.slots.flatMap(({ positive, components }) => Array<boolean>(components).fill(!!positive));
  const w = new Float64Array(width), base = new Float64Array(width);
  return {
    read(node, out, at) {
      layout.toPrimitive(u, node * stride, w);
      layout.toPrimitive(steady, node * stride, base);
      for (let c = 0; c < width; c++) out[at + c] = (w[c] - base[c]) / (isPositive[c] ? base[c] : 1);
    },
    write(node, mean) {
      layout.toPrimitive(steady, node * stride, base);
      for (let c = 0; c < width; c++) w[c] = base[c] + mean[c] * (isPositive[c] ? base[c] : 1);
      layout.toConserved(w, u, node * stride);
    },
  };
}

/**
 * Gives each node the mean state along its inward normal, or the mean departure from any equilibrium. Both are admissible.
 * Every rank must call it.
 */
export function zeroGradient(sim: Simulation, normals: ReadonlyMap<number, Vector>): Condition {
  const { state: { stride, width }, viscosity: { data: eps }, firstOrderViscosity, operators, space } = sim;
  const count = DEPTH * space.degree, fixed = [...normals.keys()];
  const steps = inwardSteps(sim, normals, count - 1);
  const near = new NearNodes(operators, fixed, operators.subMesh.pattern, count), { members } = near;
  const inwards = near.matrix((node) => steps.get(node) ?? [[node, 1]]),
    rows = fixed.map((node) => near.rows.get(node)!);
  const [own, ...sums] = [0, 1, 2].map(() => near.field(width));
  const layer = new NearNodes(operators, fixed, operators.mass.pattern, 1),
    viscous = layer.members.subarray(0, layer.owned);
  const coding = sim.equilibrium ? relative(sim, sim.equilibrium.state.data) : conserved(sim),
    mean = new Float64Array(width);
  let unitDecay: Float64Array | undefined;
  return {
    fixed,
    update() {
      // Not in set-up, where the viscosity may not have chosen its form yet.
      unitDecay ??= sim.viscousForm.unitDecay().data;
      const decay = bearableDecay(sim), firstOrder = firstOrderViscosity.data;
      for (const node of viscous) {
        eps[node] = Math.max(eps[node], Math.min(LAYER_VISCOSITY * firstOrder[node], decay / unitDecay[node]));
      }
    },
    impose() {
      for (let row = 0; row < near.owned; row++) coding.read(members[row], own.data, row * stride);
      // Horner's rule for (S + S^2 + ...) U, with S one step inwards.
      let sum = own;
      for (let k = 1; k <= count; k++) {
        sum.exchange();
        inwards.multiply(sums[k % 2], sum, 1, k < count ? own : undefined);
        sum = sums[k % 2];
      }
      for (const row of rows) {
        for (let c = 0; c < width; c++) mean[c] = sum.data[row * stride + c] / count;
        coding.write(members[row], mean);
      }
    },
  };
}
