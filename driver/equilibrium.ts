// Finds what the equations make of a scenario's equilibrium, and whether it is one.
import { firstPlace } from "../core/measure.ts";
import type { Equilibrium, Simulation } from "../core/plugin.ts";
import { transported } from "../core/stages.ts";
import { formula } from "../numerics/fem/formula.ts";
import type { Field } from "../numerics/linalg/field.ts";
import { reduceNumber } from "../numerics/parallel/collectives.ts";
import { naturalSizes, systemPlace } from "../plugins/boundary/values.ts";

/** Terms that leave more than this share of their sizes do not balance. */
const UNBALANCED = 0.15;
/** That matters if it would change a variable by this share of its natural size, in the run or while a wave crosses. */
const NOTICEABLE = 0.02;
/** The errors of the mesh alternate from node to node, and fade in this many means over the patches for each degree. */
const SMOOTHINGS = 3;

/** Turns a load into a rate, averaged over a few cells. Every rank must call it. */
function smooth(sim: Simulation, load: Field): void {
  const { operators } = sim, mean = operators.patches.mean();
  using other = sim.borrow();
  formula(operators, "load = load / mass", { load, mass: operators.subMesh.mass })();
  for (let pass = 0; pass < SMOOTHINGS * sim.space.degree; pass++) {
    load.exchange();
    mean.multiply(other, load);
    load.copy(other);
  }
}

/** Sets `gross` to the summed sizes of the terms of the right-hand side. Every rank must call it. */
function sumSizes(sim: Simulation, gross: Field): void {
  using term = sim.borrow();
  const add = formula(sim.operators, "gross = gross + abs(term)", { gross, term });
  gross.clear();
  transported(sim, 0).forEach((flux, k) => {
    sim.operators.transport[k].multiply(term, flux);
    add();
  });
  for (const { call } of sim.hooksOf("addLoad")) {
    term.clear();
    call(term, 0);
    add();
  }
}

/** The state must be the equilibrium. Every rank must call it. */
function warnIfUnsteady(sim: Simulation, { imbalance }: Equilibrium): void {
  const { layout, state: { data: u, stride }, space: { owned, whole }, system } = sim;
  using net = sim.borrow(), gross = sim.borrow(), ownGross = sim.borrow();
  sumSizes(sim, ownGross);
  net.copy(imbalance), gross.copy(ownGross);
  for (const load of [net, gross]) smooth(sim, load);
  const extent = Math.max(...whole.bounds.map(([low, high]) => high - low));
  const faults = Array.from({ length: owned }, (_, node) => {
    const at = node * stride, own = u.slice(at, at + layout.width), place = systemPlace(sim, node);
    const sizes = naturalSizes(sim, own, place), speed = system.waveSpeed(own, 0, place);
    const time = Math.max(sim.scenario.endTime, speed > 0 ? extent / speed : 0);
    return layout.slots.map(({ name, offset, components }) => {
      const [rate, terms, ownNet, ownTerms] = [net, gross, imbalance, ownGross].map(({ data }) =>
        Math.hypot(...data.subarray(at + offset, at + offset + components))
      );
      // The means carry the error at a jump into the thin gas beside it, whose own terms do balance.
      const isUnbalanced = rate > UNBALANCED * terms && ownNet > UNBALANCED * ownTerms;
      const change = rate * time / (sizes[offset] || Math.abs(own[offset]) || Infinity);
      return { name, rate, share: rate / terms, change: isUnbalanced ? change : 0 };
    }).reduce((a, b) => b.change > a.change ? b : a);
  });
  const worst = reduceNumber(sim.comm, faults.reduce((most, { change }) => Math.max(most, change), 0), "max");
  if (!(worst > NOTICEABLE)) return;
  const where = firstPlace(sim, (node) => {
    const { name, rate, share, change } = faults[node];
    if (change < (1 - 1e-6) * worst) return;
    return `${name} would change at the rate ${Number(rate.toPrecision(2))}, which is ${
      Math.round(100 * share)
    }% of its terms,`;
  });
  sim.warn(
    `The equilibrium is far from steady: ${where}. The run keeps it all the same, which hides that force or source. ` +
      "Check it against the plugins, or use more nodes if it varies within a few of them.",
  );
}

/** Fills in any equilibrium's flux and loads, once the plugins have started. Every rank must call it. */
export function measureEquilibrium(sim: Simulation, checks: boolean): void {
  const { state, equilibrium } = sim;
  if (!equilibrium) return;
  const { flux, sources, imbalance } = equilibrium;
  using kept = sim.borrow(), load = sim.borrow();
  kept.copy(state);
  state.copy(equilibrium.state);
  sim.stateChanged();
  transported(sim, 0).forEach((field, k) => flux[k].copy(field));
  for (const { call } of sim.hooksOf("addLoad")) call(sources, 0);
  sim.rightHandSide(load, 0);
  imbalance.copy(load);
  if (checks) warnIfUnsteady(sim, equilibrium);
  state.copy(kept);
  sim.stateChanged();
}
