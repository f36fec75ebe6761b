import type { Field } from "../../core/linalg/field.ts";
import type { Simulation } from "../../core/simulation.ts";

/**
 * Prepares the step that lets the energy, at offset `E`, follow a change of the field, at offset `B`. Left alone, the
 * gas pays for the whole change of B^2 / 2 at each node, which a thin one cannot. Here it pays only the net change of
 * the domain, shared in proportion to each node's own. That conserves, and no node pays more than it would have.
 *
 * Call the result on every rank, before `removed` is subtracted from the field.
 */
export function energyMover(sim: Simulation, E: number, B: number): (removed: Field) => void {
  const { state: { data: u, stride }, space: { owned }, operators: { weights }, comm } = sim;
  const released = sim.field(1).data, sums = new Float64Array(2);
  return ({ data: v, stride: step, width }) => {
    let net = 0, gross = 0;
    for (let node = 0; node < owned; node++) {
      let energy = 0;
      for (let axis = 0; axis < width; axis++) {
        const part = v[node * step + axis];
        energy += part * (u[node * stride + B + axis] - part / 2);
      }
      released[node] = energy;
      net += weights[node] * energy;
      gross += Math.abs(weights[node] * energy);
    }
    sums[0] = net;
    sums[1] = gross;
    comm.reduce(sums, "sum");
    const share = sums[1] > 0 ? sums[0] / sums[1] : 0;
    for (let node = 0; node < owned; node++) {
      u[node * stride + E] += share * Math.sign(weights[node]) * Math.abs(released[node]) - released[node];
    }
  };
}
