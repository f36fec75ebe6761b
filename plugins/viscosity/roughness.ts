import { boundaryNodes, type Field, formula, type Simulation } from "../../toolkit.ts";

const GAIN = 1.8;
/** A wave along the worst direction finds about this many times a patch's mean irregularity. */
const WORST_DIRECTION = 2;

const ROUGHNESS = `
  ripple = max(0, abs(fourth - rim * second) - WORST_DIRECTION * irregularity * abs(second))
  R = R + GAIN * lambda * Phi * ripple`;

/** The share of each node's neighbours that are on the boundary. They have no second difference, so its own stands in. */
function rimOf(sim: Simulation): Field {
  using isInside = sim.borrow(1);
  const rim = sim.field(1);
  isInside.data.fill(1);
  for (const node of boundaryNodes(sim.operators)) isInside.data[node] = 0;
  sim.operators.patches.bulge().multiply(rim, isInside);
  return rim;
}

/**
 * Above degree 1 a ripple a few nodes long solves the equations well, so the residual misses it, but it has the pattern
 * of the cells. This prepares to add lambda Phi times the fourth difference on the sub-mesh to a residual, less the
 * part that smooth curvature gives it on an irregular mesh.
 */
export function roughnessAdder(sim: Simulation, residual: Field): () => void {
  const { operators } = sim, bulge = operators.patches.bulge();
  const add = formula(operators, ROUGHNESS, {
    ...{ GAIN, WORST_DIRECTION, R: residual, lambda: sim.waveSpeed, Phi: operators.subMesh.steepness },
    rim: rimOf(sim),
    irregularity: operators.patches.irregularity(),
  });
  return () => {
    using second = sim.borrow(), fourth = sim.borrow();
    bulge.multiply(second, sim.departure());
    second.exchange();
    bulge.multiply(fourth, second);
    add({ second, fourth });
  };
}
