import { type Field, reduceNumber, type Simulation } from "../../../toolkit.ts";

/** For each degree: the means over the patches that spread a node's debt. */
const SPREAD = 4;
/** A node asks for at most this many times the gains round it, or it would empty all within reach for a trifle. */
const MOST_ASKED = 10;

/** Takes repeated means over the patches, which is symmetric with the sub-mesh's masses. Every rank must call it. */
function spread(sim: Simulation, field: Field): void {
  const mean = sim.operators.patches.mean();
  using other = sim.borrow(field.width);
  for (let pass = 0; pass < SPREAD * sim.space.degree; pass += 2) {
    field.exchange();
    mean.multiply(other, field);
    other.exchange();
    mean.multiply(field, other);
  }
}

/**
 * Some owned nodes have been `given` amounts of one component of the state, which may be negative. This restores its total.
 * What was added comes out of what the nodes nearby have `gained`, and what was taken goes to those that have lost. So
 * each only moves back towards its old value. With S the spreading, a node gives back the share S(debt / S(gains)).
 * What finds no room nearby is shared by all. Every rank must call it.
 */
export function repay(sim: Simulation, component: number, { data: given }: Field, { data: gained }: Field): void {
  const { state: { data: u, stride }, space: { owned }, operators: { weights, subMesh: { mass } }, comm } = sim;
  // The first component is for gains, and the second for losses.
  using field = sim.borrow(2);
  const { data } = field, sideOf = (amount: number): number => Number(amount < 0);
  field.clear();
  for (let i = 0; i < owned; i++) {
    if (!(weights[i] > 0)) gained[i] = 0;
    data[2 * i + sideOf(gained[i])] = weights[i] * Math.abs(gained[i]) / mass[i];
  }
  spread(sim, field);
  for (let i = 0; i < owned; i++) {
    const debt = weights[i] * given[i] / mass[i], room = data[2 * i + sideOf(debt)];
    data[2 * i] = data[2 * i + 1] = 0;
    data[2 * i + sideOf(debt)] = room > 0 ? Math.abs(debt) / Math.max(room, Math.abs(debt) / MOST_ASKED) : 0;
  }
  spread(sim, field);

  const left = new Float64Array(2);
  let owed = 0;
  for (let i = 0; i < owned; i++) {
    const paid = Math.min(1, data[2 * i + sideOf(gained[i])]) * gained[i];
    u[i * stride + component] -= paid;
    gained[i] -= paid;
    owed += weights[i] * (given[i] - paid);
    left[sideOf(gained[i])] += weights[i] * gained[i];
  }
  comm.reduce(left, "sum");
  owed = reduceNumber(comm, owed, "sum");
  const side = sideOf(owed), share = left[side] === 0 ? 0 : owed / left[side];
  for (let i = 0; i < owned; i++) if (sideOf(gained[i]) === side) u[i * stride + component] -= share * gained[i];
}
