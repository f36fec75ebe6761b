import {
  checkOptions,
  componentName,
  integrate,
  type Plugin,
  type Schedule,
  scheduleRules,
  type Simulation,
} from "../../toolkit.ts";
import { divergenceMeasure } from "../cleaning/divergence.ts";
import { csvLine } from "./csv.ts";
import { growingFile } from "./growing_file.ts";
import { scheduleOf } from "./series.ts";
import { angularMomentum, conservedTotals, surplusOf } from "./totals.ts";

/** The steps between rows of a history that is given no times. */
export const HISTORY_STEPS = 10;

/** The figures of one state, by column. */
export type HistoryRow = Record<string, number>;

const rows = new WeakMap<Simulation, HistoryRow>();

/** The current state's row, if it has been measured. */
export function knownRow(sim: Simulation): HistoryRow | undefined {
  const row = rows.get(sim);
  return row?.step === sim.step ? row : undefined;
}

/** The current state's row. Every rank must call it. */
export function historyRow(sim: Simulation): HistoryRow {
  const known = knownRow(sim);
  if (known) return known;
  const row: HistoryRow = { t: sim.time, step: sim.step, dt: sim.dt, ...conservedTotals(sim) };
  for (const slot of sim.layout.slots.filter(({ total }) => !total)) {
    for (let c = 0; c < slot.components; c++) {
      row[`total_${componentName(slot, c)}`] = integrate(sim, (u, at) => u[at + slot.offset + c]) +
        surplusOf(sim, slot.offset + c);
    }
  }
  const spin = angularMomentum(sim);
  if (spin !== undefined) row.angular_momentum = spin;
  for (const [name, density] of Object.entries(sim.system.integrals ?? {})) row[name] = integrate(sim, density);
  for (const [name, value] of Object.entries(sim.lowest)) row[`min_${name}`] = value;
  const divergence = divergenceMeasure(sim);
  if (divergence !== undefined) row.divergence = divergence;
  if (sim.scenario.adapt || sim.hooksOf("remesh").length > 0) row.nodes = sim.space.whole.nodes;
  rows.set(sim, row);
  return row;
}

/** Writes `history.csv`: the step size, conserved totals, energies, minima, divergence and any changing node count. */
export function historyWriter(options: Schedule = {}): Plugin {
  checkOptions("historyWriter", options, scheduleRules);
  const schedule = options.every || options.times ? scheduleOf(options) : { everySteps: HISTORY_STEPS, ...options };
  return {
    name: "history",
    role: "output",
    remeshable: true,
    options: schedule,
    schedule,
    setup(sim) {
      const { append, start, save, restore } = growingFile(sim, "history.csv");
      function output(): void {
        const row = historyRow(sim);
        append(csvLine(Object.values(row)), csvLine(Object.keys(row)));
      }
      return { output, start, save, restore };
    },
  };
}
