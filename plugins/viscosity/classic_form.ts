import { type Rule, rules, type Simulation } from "../../toolkit.ts";

/** The constants of a viscosity of the form min(cMax h speed, c h^2 residual), where h is the node spacing. */
export interface ClassicOptions {
  /** The factor on the normalised residual. The default is 1. */
  c?: number;
  /** The factor on the first-order ceiling. The default is 0.5, which in one dimension is upwinding. */
  cMax?: number;
}

export const CLASSIC_RULES: Readonly<Record<string, Rule>> = { c: rules.nonNegative, cMax: rules.nonNegative };

/** The volume of the equilateral simplex with edges of length 1, by dimension. */
const UNIT_VOLUME = [1, Math.sqrt(3) / 4, Math.SQRT2 / 12];

/** At each node, the edge of the equilateral cell that has the mean volume of the cells round it. */
function cellSizes({ space: { dimension }, operators }: Simulation): Float64Array {
  return operators.patches.cellVolume().map((volume) => (volume / UNIT_VOLUME[dimension - 1]) ** (1 / dimension));
}

/** Prepares the step that turns the normalised residual, which `sim.viscosity` holds, into the viscosity. */
export function classicForm(sim: Simulation, { c, cMax }: Required<ClassicOptions>): () => void {
  const { owned, degree } = sim.space, sizes = cellSizes(sim), eps = sim.viscosity.data, speeds = sim.waveSpeed.data;
  // The viscous form multiplies by the square of the cell's size, which is `degree` node spacings.
  return () => {
    for (let i = 0; i < owned; i++) eps[i] = Math.min(cMax * speeds[i] / sizes[i], c * eps[i] / degree) / degree;
  };
}
