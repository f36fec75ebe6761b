import { interpolateGiven } from "../core/initial_state.ts";
import type { Simulation } from "../core/plugin.ts";
import { ROLES } from "../core/roles.ts";
import type { Configuration } from "../core/summary.ts";
import { InputError } from "../numerics/support/errors.ts";
import { quote } from "../numerics/support/options.ts";
import { divergenceShare } from "../plugins/cleaning/divergence.ts";
import type { Built } from "./build.ts";
import type { Checkpoints } from "./checkpoint/checkpoints.ts";
import type { SavedRun } from "./checkpoint/saved_run.ts";
import { warnOfEdits } from "./edits.ts";
import type { Plan } from "./plan.ts";
import { checkSeams } from "./seam_check.ts";

/** A share of B's derivatives that discretising even a field with jumps does not put into its divergence. */
const LARGE_DIVERGENCE = 0.5;

function fireAfterInitial(sim: Simulation, ofLimiterOn: boolean): void {
  for (const { plugin, call } of sim.hooksOf("afterInitial")) {
    if (ROLES.indexOf(plugin.role) >= ROLES.indexOf("limiter") !== ofLimiterOn) continue;
    call();
    sim.state.exchange();
  }
}

/** Interpolates the scenario's initial condition, which is enough to choose a mesh by. The limiter has yet to see it. */
export function draftInitialState({ sim }: Built): void {
  interpolateGiven(sim, sim.state, "initial");
  fireAfterInitial(sim, false);
}

/** Refuses an initial state that cannot be used. */
export function examineInitialState({ inspector }: Built): void {
  const fault = inspector.findFault();
  if (fault) {
    throw new InputError(
      `The initial state is not usable: ${fault}. A pressure below 1e-16 of the energy is lost in round-off.`,
    );
  }
}

/** Finishes that draft, or a state that is not the scenario's but an earlier run's, and warns of what looks wrong in it. */
export function startAfresh(built: Built, isScenarios: boolean): void {
  const { sim, inspector } = built;
  if (isScenarios) fireAfterInitial(sim, true);
  examineInitialState(built);
  inspector.accept();
  if (isScenarios) checkSeams(sim);
  const share = divergenceShare(sim);
  if (share > LARGE_DIVERGENCE) {
    sim.warn(
      `The initial B is far from divergence-free: its divergence is ${Math.round(100 * share)}% of its gradient. ` +
        "Check it, or derive it from a vector potential.",
    );
  }
}

/** Loads and examines the checkpoint's state, and takes over what the earlier parts of the run have counted. */
export function carryOn(
  plan: Plan,
  { sim, inspector }: Built,
  checkpoints: Checkpoints,
  now: Configuration,
  notice: (message: string) => void,
): SavedRun {
  const { saved, lacking } = checkpoints.load(sim), fault = inspector.findFault();
  if (fault) throw new InputError(`The checkpoint in ${sim.directory} does not suit these plugins: it has ${fault}.`);
  inspector.minima = { ...saved.minima };
  inspector.accept(true);
  warnOfEdits(plan, sim, saved, now);
  sim.accounts.warnings.push(...saved.warnings.filter((warning) => !sim.accounts.warnings.includes(warning)));
  sim.accounts.nodeSteps = saved.nodeSteps ?? sim.step * sim.space.whole.nodes;
  // What set-up has just counted, it also counted the first time.
  sim.accounts.counts = sim.comm.rank === 0 ? { ...saved.interventions } : {};
  if (lacking.length > 0) {
    notice(`The checkpoint lacks ${lacking.map(quote).join(", ")}, so that history starts afresh.`);
    if (sim.comm.rank === 0) sim.count("histories started afresh", lacking.length);
  }
  return saved;
}
