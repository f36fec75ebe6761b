// Building a simulation again on another mesh, in the middle of a run.
import type { Remeshing } from "../core/hooks.ts";
import type { Inspector } from "../core/inspector.ts";
import { DEFINITION_RULES, SETTING_RULES } from "../core/scenario.ts";
import type { RankSimulation } from "../core/simulation.ts";
import { pluginError } from "../core/dispatcher.ts";
import { type Amendment, MeshTransfer } from "../numerics/fem/mesh_transfer.ts";
import { restoreMeans } from "../numerics/fem/restore_means.ts";
import { statisticsMeter } from "../numerics/fem/statistics.ts";
import { shareJson } from "../numerics/parallel/collectives.ts";
import { InputError, StepFailure } from "../numerics/support/errors.ts";
import { checkOptions } from "../numerics/support/options.ts";
import { handoverOf, takeOver } from "./handover.ts";

/** Interpolation may take what must be positive down to this share of a mixture of the old nodes. */
const DEEPEST_DIP = 0.5;

/** Refuses a run whose mesh may change, if a plugin has not said that it can bear that. */
export function checkRemeshable({ plugins, hooks }: RankSimulation): void {
  const askers = hooks.on("remesh").map(({ plugin }) => plugin);
  const fixed = plugins.find((plugin) => plugin.setup && !plugin.remeshable && !askers.includes(plugin));
  if (askers.length > 1) {
    throw new InputError(`The plugins "${askers[0].name}" and "${askers[1].name}" both change the mesh. Keep one.`);
  }
  if (askers.length === 0 || !fixed) return;
  throw new InputError(
    `Plugin "${askers[0].name}" changes the mesh, and plugin "${fixed.name}" would lose what it remembers. ` +
      'Have it keep that in saved fields or its hook save, and give it "remeshable: true".',
  );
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
function keepingSigns({ layout }: RankSimulation, onMixed: () => void): Amendment {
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

/** Fills a new simulation from the old one, and checks its state. Every rank must call it. */
export function carryOver(old: RankSimulation, sim: RankSimulation, inspector: Inspector): void {
  const [handover] = shareJson(old.comm, handoverOf(old)), transfer = new MeshTransfer(old.operators, sim.operators);
  const empty: string[] = [], isFirst = sim.comm.rank === 0;
  for (const [name, { field, rule }] of sim.savedFields) {
    const source = old.savedFields.get(name)?.field, isState = field === sim.state;
    if (rule === "reset" || source?.width !== field.width) {
      empty.push(name);
      continue;
    }
    const onMixed = (): void => void (isState && sim.count("change of mesh: nodes mixed to stay positive"));
    const amend: Amendment = isState || field === sim.previous
      ? keepingSigns(sim, onMixed)
      : (values, mixture) => void (rule === "interpolate" && values.set(mixture));
    source.exchange();
    transfer.interpolate(field, source, amend);
    if (rule !== "conserve") continue;
    const moved = restoreMeans(sim.operators, field, statisticsMeter(old.operators, source)(source).mean);
    const totals = sim.layout.slots.filter(({ total }) => total).map(({ offset }) => moved[offset]);
    if (isState && isFirst) sim.count("change of mesh: share of a total moved to conserve it", Math.max(0, ...totals));
  }
  takeOver(sim, handover, empty);
  if (isFirst) sim.count("changes of mesh");
  const fault = inspector.findFaultAfterMending();
  if (fault) {
    throw new StepFailure(`At t = ${old.time}, the new mesh has ${fault}. Change it more gently, or at another time.`);
  }
  inspector.accept(true);
}
