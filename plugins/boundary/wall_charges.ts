import { type Field, NearNodes, reduceNumber, type Simulation } from "../../toolkit.ts";
import { findMomentum } from "./values.ts";

/** The layer's depth in cells. */
const DEPTH = 2;

/**
 * Gas that slides along a wall would carry the field's footpoints with it. A wall that holds them makes div B beside it
 * instead, and the force B div B that the flux form has then feeds waves. This prepares to take that force and its work
 * out again near some `nodes`, as Powell's terms do everywhere. Every rank must call it.
 */
export function chargeNeutraliser(sim: Simulation, nodes: readonly number[]): ((load: Field) => void) | undefined {
  const { layout, operators, state: { data: u, stride } } = sim,
    momentum = findMomentum(sim),
    rho = layout.find("rho");
  if (
    reduceNumber(sim.comm, nodes.length, "sum") === 0 || !momentum || !rho || sim.space.dimension === 1
  ) return;
  const { offset: B, components } = layout.require("B"), m = momentum.offset, E = layout.find("E")?.offset;
  const near = new NearNodes(operators, nodes, operators.mass.pattern, DEPTH),
    layer = near.members.subarray(0, near.owned);
  return ({ data: load }) => {
    // A cleaning with sources of its own sees to that itself.
    if (sim.hooksOf("addLoad").some(({ plugin }) => plugin.role === "cleaning")) return;
    using charges = sim.borrow(1);
    operators.divergence(charges, sim.departure(), B);
    for (const node of layer) {
      for (let k = 0, at = node * stride; k < Math.min(components, momentum.components); k++) {
        const force = charges.data[node] * u[at + B + k];
        load[at + m + k] -= force;
        if (E !== undefined) load[at + E] -= force * u[at + m + k] / u[at + rho.offset];
      }
    }
  };
}
