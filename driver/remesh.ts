// Building a simulation again on another mesh, in the middle of a run.
import type { CarryRule, Remeshing } from "../core/hooks.ts";
import type { Inspected } from "../core/loop.ts";
import type { Plugin } from "../core/plugin.ts";
import { DEFINITION_RULES, SETTING_RULES } from "../core/scenario.ts";
import type { RankSimulation } from "../core/simulation.ts";
import { pluginError } from "../core/dispatcher.ts";
import { type Amendment, MeshTransfer } from "../numerics/fem/mesh_transfer.ts";
import { restoreMeans } from "../numerics/fem/restore_means.ts";
import { statisticsMeter } from "../numerics/fem/statistics.ts";
import type { Field } from "../numerics/linalg/field.ts";
import { shareJson } from "../numerics/parallel/collectives.ts";
import { InputError, StepFailure } from "../numerics/support/errors.ts";
import { checkOptions } from "../numerics/support/options.ts";
import { handoverOf, takeOver } from "./handover.ts";

/** Interpolation may take what must be positive down to this share of a mixture of the old nodes. */
const DEEPEST_DIP = 0.5;

function refuseForgetful(plugins: readonly Plugin[], cause: string): void {
  const forgetful = plugins.find(({ setup, remeshable }) => setup && !remeshable);
  if (!forgetful) return;
  throw new InputError(
    `${cause} changes the mesh, and plugin "${forgetful.name}" would lose what it remembers. ` +
      'Have it keep that in saved fields or its hook save, and give it "remeshable: true".',
  );
}

/** Refuses an adaptive run, if a plugin has not said that it can bear a change of mesh. */
export function checkAdaptable(plugins: readonly Plugin[]): void {
  refuseForgetful(plugins.filter(({ role }) => role !== "indicator"), "--adapt");
}

/** The same for a run in which a plugin may ask for another mesh. */
export function checkRemeshable({ plugins, hooks, scenario }: RankSimulation): void {
  const askers = hooks.on("remesh").map(({ plugin }) => plugin), causes = askers.map(({ name }) => `Plugin "${name}"`);
  const silent = plugins.find((plugin) =>
    plugin.role === "indicator" && !hooks.on("indicate").some((hook) => hook.plugin === plugin)
  );
  if (silent) {
    throw new InputError(`The indicator "${silent.name}" says nothing. Have its setup return the hook indicate.`);
  }
  if (scenario.adapt) causes.push("--adapt");
  if (causes.length > 1) {
    throw new InputError(`${causes[0]} and ${causes[1].replace("Plugin", "plugin")} both change the mesh. Keep one.`);
  }
  if (askers.length > 0) refuseForgetful(plugins.filter((plugin) => plugin !== askers[0]), causes[0]);
}

/** The mesh that a plugin asks for now, if any. Every rank must call it. */
export function askedMesh({ hooks, comm }: RankSimulation): Remeshing | undefined {
  const [asker] = hooks.on("remesh"), asked = asker?.call() ?? undefined;
  if (!asker) return;
  try {
    if (asked !== undefined) {
      checkOptions("its result", asked, { mesh: DEFINITION_RULES.mesh, nodes: SETTING_RULES.nodes });
    }
    const outlines = comm.size > 1
      ? shareJson(comm, JSON.stringify(asked && [asked.nodes, asked.mesh?.description]))
      : [];
    if (new Set(outlines).size > 1) throw new InputError("every thread or rank must ask for the same mesh.");
  } catch (error) {
    throw pluginError(error, asker.plugin, "remesh");
  }
  return asked;
}

/** Takes a mixture where the polynomial would come close to losing a sign, as it does beside a strong jump. */
export function keepingSigns({ layout }: RankSimulation, onMixed: () => void): Amendment {
  const watched = layout.slots.filter(({ positive }) => positive),
    [w, mixed] = [0, 1].map(() => new Float64Array(layout.width));
  return (values, mixture) => {
    layout.toPrimitive(values, 0, w);
    layout.toPrimitive(mixture, 0, mixed);
    if (watched.every(({ offset }) => w[offset] >= DEEPEST_DIP * mixed[offset])) return;
    values.set(mixture);
    onMixed();
  };
}

/** Sets a saved field of a new simulation from the old one's. Every rank must call it. */
export type Carrier = (field: Field, source: Field, rule: Exclude<CarryRule, "reset">) => void;

/** Gives a field the old one's integrals, wherever there is room, and counts it. Every rank must call it. */
export function restoreTotals(
  old: Pick<RankSimulation, "operators">,
  sim: RankSimulation,
  field: Field,
  source: Field,
): void {
  const moved = restoreMeans(sim.operators, field, statisticsMeter(old.operators, source)(source).mean);
  if (field !== sim.state || sim.comm.rank > 0) return;
  const totals = sim.layout.slots.filter(({ total }) => total).map(({ offset }) => moved[offset]);
  sim.count("change of mesh: share of a total moved to conserve it", Math.max(0, ...totals));
}

/** For two meshes that have nothing in common but their domain. Every rank must call it. */
export function interpolatingCarrier(old: RankSimulation, sim: RankSimulation): Carrier {
  const transfer = new MeshTransfer(old.operators, sim.operators);
  return (field, source, rule) => {
    const isState = field === sim.state;
    const onMixed = (): void => void (isState && sim.count("change of mesh: nodes mixed to stay positive"));
    const amend: Amendment = isState || field === sim.previous
      ? keepingSigns(sim, onMixed)
      : (values, mixture) => void (rule !== "conserve" && values.set(mixture));
    using greatest = old.borrow(source.width);
    if (rule === "greatest") {
      old.operators.mass.pattern.overPatches("max", greatest, source);
      greatest.exchange();
    }
    transfer.interpolate(field, rule === "greatest" ? greatest : source, amend);
    if (rule === "conserve") restoreTotals(old, sim, field, source);
  };
}

/**
 * In a state that has just been carried, puts the new mesh's equilibrium in place of the old one's, so that only the
 * departure has been. Returns what that takes from the integral of each component. Every rank must call it.
 */
function renewEquilibrium(old: RankSimulation, sim: RankSimulation, state: Field, carry: Carrier): number[] {
  using carried = sim.borrow();
  carry(carried, old.equilibrium!.state, "conserve");
  state.combine([1, state], [-1, carried], [1, sim.equilibrium!.state]);
  carried.combine([1, carried], [-1, sim.equilibrium!.state]);
  const { mean } = statisticsMeter(sim.operators, carried)(carried);
  return Array.from({ length: state.width }, (_, c) => mean[c] * sim.space.whole.volume);
}

/** Fills a new simulation from the old one, and checks its state. Every rank must call it. */
export function carryOver(old: Inspected, { sim, inspector }: Inspected, carry: Carrier): void {
  const [handover] = shareJson(sim.comm, handoverOf(old.sim)), empty: string[] = [];
  let { surplus } = handover;
  for (const [name, { field, rule }] of sim.savedFields) {
    const source = old.sim.savedFields.get(name)?.field;
    if (rule === "reset" || source?.width !== field.width) {
      empty.push(name);
      continue;
    }
    source.exchange();
    carry(field, source, rule);
    if (!sim.equilibrium || field !== sim.state && field !== sim.previous) continue;
    const lost = renewEquilibrium(old.sim, sim, field, carry);
    if (field === sim.state) surplus = lost.map((amount, c) => amount + (handover.surplus![c] ?? 0));
  }
  takeOver(sim, { ...handover, surplus }, empty, true);
  if (sim.comm.rank === 0) sim.count("changes of mesh");
  const fault = inspector.findFaultAfterMending();
  if (fault) {
    throw new StepFailure(`At t = ${sim.time}, the new mesh has ${fault}. Change it more gently, or at another time.`);
  }
  inspector.minima = { ...old.inspector.minima };
  inspector.accept(true);
}
