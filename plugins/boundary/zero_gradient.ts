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

/**
 * Gives each node the mean state along its inward normal. That is a mixture, so it is admissible.
 * Every rank must call it.
 */
export function zeroGradient(sim: Simulation, normals: ReadonlyMap<number, Vector>): Condition {
  const { state: { data: u, stride, width }, viscosity: { data: eps }, firstOrderViscosity, operators, space } = sim;
  const count = DEPTH * space.degree, fixed = [...normals.keys()];
  const steps = inwardSteps(sim, normals, count - 1);
  const near = new NearNodes(operators, fixed, operators.subMesh.pattern, count), { members } = near;
  const inwards = near.matrix((node) => steps.get(node) ?? [[node, 1]]),
    rows = fixed.map((node) => near.rows.get(node)!);
  const [own, ...sums] = [0, 1, 2].map(() => near.field(width));
  const layer = new NearNodes(operators, fixed, operators.mass.pattern, 1),
    viscous = layer.members.subarray(0, layer.owned);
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
      for (let row = 0, { data } = own; row < near.owned; row++) {
        for (let c = 0; c < stride; c++) data[row * stride + c] = u[members[row] * stride + c];
      }
      // Horner's rule for (S + S^2 + ...) U, with S one step inwards.
      let sum = own;
      for (let k = 1; k <= count; k++) {
        sum.exchange();
        inwards.multiply(sums[k % 2], sum, 1, k < count ? own : undefined);
        sum = sums[k % 2];
      }
      for (const row of rows) {
        for (let c = 0; c < stride; c++) u[members[row] * stride + c] = sum.data[row * stride + c] / count;
      }
    },
  };
}
