import { boundaryNodes } from "../../numerics/fem/boundary.ts";
import { bulgeOfParabolas, patchBulge } from "../../numerics/fem/sub_mesh.ts";
import type { Field } from "../../numerics/linalg/field.ts";
import { compileFormulas, componentsOf, linesOf } from "../../numerics/linalg/formula.ts";
import type { Matrix } from "../../numerics/linalg/matrix.ts";
import type { Simulation } from "../../core/simulation.ts";

const GAIN = 1.8;
/** A wave along the worst direction finds about this many times a patch's mean irregularity. */
const WORST_DIRECTION = 2;

/** The ratio of the fourth difference of parabolas to their second, at each owned node. It is zero on a grid. */
function irregularityOf(sim: Simulation, bulge: Matrix): Field {
  const { space, operators } = sim, ratios = sim.field(1);
  const [second, fourth] = [0, 1].map((index) => operators.nodes.scratch(space.dimension ** 2, index));
  bulgeOfParabolas(space, operators.subMesh, second);
  second.exchange();
  bulge.multiply(fourth, second);
  const norm = ({ data, stride, width }: Field, node: number): number => {
    let square = 0;
    for (let at = node * stride; at < node * stride + width; at++) square += data[at] ** 2;
    return Math.sqrt(square);
  };
  for (let node = 0; node < space.owned; node++) ratios.data[node] = norm(fourth, node) / norm(second, node);
  return ratios;
}

/**
 * Above degree 1 a ripple a few nodes long solves the equations well, so the residual misses it, but it has the pattern
 * of the cells. This prepares to add lambda Phi times the fourth difference on the sub-mesh to a residual, less the
 * part that smooth curvature gives it on an irregular mesh.
 */
export function roughnessAdder(sim: Simulation, residual: Field): () => void {
  const { space, state, operators, waveSpeed } = sim, { nodes, subMesh } = operators;
  const bulge = patchBulge(space, nodes.heap, subMesh, boundaryNodes(operators));
  const [second, fourth] = [0, 1].map((index) => nodes.scratch(state.width, index));
  const add = compileFormulas(
    nodes.heap,
    {
      ...componentsOf("R", residual),
      ...componentsOf("second", second),
      ...componentsOf("fourth", fourth),
      irregularity: irregularityOf(sim, bulge),
      lambda: waveSpeed,
      Phi: subMesh.steepness,
    },
    linesOf(state.width, (c) =>
      `ripple = max(0, abs(fourth${c}) - ${WORST_DIRECTION} * irregularity * abs(second${c}))
      R${c} = R${c} + ${GAIN} * lambda * Phi * ripple`),
  );
  return () => {
    bulge.multiply(second, state);
    second.exchange();
    bulge.multiply(fourth, second);
    add(0, space.owned);
  };
}
