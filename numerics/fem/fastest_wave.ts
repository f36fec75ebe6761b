import type { Field } from "../linalg/field.ts";
import { estimateSpectrum } from "../linalg/spectrum.ts";
import { boundaryNodes } from "./boundary.ts";
import { formula } from "./formula.ts";
import type { Operators } from "./operators.ts";

/**
 * For degree 1: the highest frequency of a wave in any direction, if its speed times the steepness is 1 at every inner
 * node. With S that speed and C the derivatives, its square is the largest eigenvalue of
 *   M^-1 S (sum over the axes of C^T M^-1 C) S,
 * where -C^T is the divergence away from the boundary. Every rank must call it.
 */
export function fastestWave(operators: Operators): number {
  const { nodes, space, subMesh, derivative, correctedMass, roughInverseMass } = operators;
  using speed = nodes.borrow(1),
    scaled = nodes.borrow(1),
    load = nodes.borrow(1),
    draft = nodes.borrow(1),
    slope = nodes.borrow(1);
  formula(operators, "speed = 1 / Phi", { speed, Phi: subMesh.steepness })();
  for (const node of boundaryNodes(operators, { withAxis: false })) speed.data[node] = 0;
  const scale = formula(operators, "y = speed * x", { speed });
  const inverse = {
    diagonal: (): Float64Array => roughInverseMass.diagonal(),
    multiply(y: Field, x: Field): void {
      correctedMass.draft(draft, x);
      correctedMass.finish(y, draft, x);
    },
  };
  function multiply(y: Field, x: Field): void {
    scale({ y: scaled, x });
    scaled.exchange();
    derivative.forEach((matrix, axis) => {
      operators.slopes[axis].multiply(load, scaled);
      // Nothing moves across the axis.
      const held = axis === 0 ? space.axisNodes : [];
      for (const node of held) load.data[node] = 0;
      inverse.multiply(slope, load);
      for (const node of held) slope.data[node] = 0;
      matrix.multiply(y, slope, -1, axis > 0 ? y : undefined);
    });
    scale({ y, x: y });
  }
  return Math.sqrt(estimateSpectrum(nodes, space.globalIds, { multiply }, inverse)[1]);
}
