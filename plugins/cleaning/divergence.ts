import { type Field, multiplyComponents, type Simulation, type Slot } from "../../toolkit.ts";

const TOLERANCE = 0.003;

/** The variable B, if the equations have one that a divergence can be taken of. */
export function magneticField({ layout, space }: Pick<Simulation, "layout" | "space">): Slot | undefined {
  const slot = layout.find("B");
  return slot && slot.components >= space.dimension ? slot : undefined;
}

/** Sets `load` to the derivative of component j of B along axis i, against each basis function. */
function slope(sim: Simulation, load: Field, { offset }: Slot, i: number, j: number): void {
  if (i >= sim.space.dimension) load.clear();
  // In r-z the curl has (1 / r) d(r B_phi)/dr, which is formed as a divergence is.
  else if (i === 0 && j === 2) {
    multiplyComponents([load, 0], [sim.operators.derivative[0]], [[sim.state, offset + j]], 1);
  } else sim.operators.slope(load, sim.state, offset + j, i);
}

/** A squared norm of derivatives of B below which they are round-off: B changing by a millionth across the domain. */
function negligible(sim: Simulation, { offset, components }: Slot): number {
  const { state: { data, stride }, operators: { subMesh: { mass } }, space: { whole: { bounds } } } = sim;
  const sum = new Float64Array(1), length = Math.max(...bounds.map(([low, high]) => high - low));
  for (let node = 0; node < mass.length; node++) {
    for (let c = offset; c < offset + components; c++) sum[0] += mass[node] * data[node * stride + c] ** 2;
  }
  sim.comm.reduce(sum, "sum");
  return sum[0] * (1e-6 / length) ** 2;
}

/**
 * The paper's measure: the L2 norm of div B over that of curl B, each projected onto the finite element space.
 * Every rank must call it.
 */
export function divergenceMeasure(sim: Simulation): number | undefined {
  const field = magneticField(sim), { operators } = sim;
  if (!field) return undefined;
  using projected = sim.borrow(1), load = sim.borrow(1), other = sim.borrow(1);
  const squaredNorm = (): number => {
    operators.massSolver.solve(projected, load, TOLERANCE);
    return Math.abs(projected.dot(load));
  };
  operators.divergence(load, sim.state, field.offset);
  const divergence = squaredNorm();
  let curl = 0;
  for (let j = 1; j < field.components; j++) {
    for (let i = 0; i < Math.min(j, sim.space.dimension); i++) {
      slope(sim, load, field, i, j);
      slope(sim, other, field, j, i);
      load.combine([1, load], [-1, other]);
      curl += squaredNorm();
    }
  }
  return Math.sqrt(divergence / Math.max(curl, negligible(sim, field))) || 0;
}

/** The norm of div B over that of all its derivatives: near 1 for a monopole, even in a field without a curl. */
export function divergenceShare(sim: Simulation): number {
  const field = magneticField(sim), { operators } = sim;
  if (!field) return 0;
  using load = sim.borrow(1);
  const { mass } = operators.subMesh;
  const squaredNorm = (): number => {
    for (let node = 0; node < mass.length; node++) load.data[node] /= Math.sqrt(mass[node]);
    return load.dot(load);
  };
  let gradient = negligible(sim, field);
  for (let j = 0; j < field.components; j++) {
    for (let i = 0; i < sim.space.dimension; i++) {
      slope(sim, load, field, i, j);
      gradient += squaredNorm();
    }
  }
  operators.divergence(load, sim.state, field.offset);
  return Math.sqrt(squaredNorm() / gradient) || 0;
}
