import { type Rule, rules } from "../numerics/support/options.ts";
import { isSame, multiple } from "../numerics/support/times.ts";
import type { Hooks, Schedule } from "./hooks.ts";
import type { Simulation } from "./plugin.ts";

/** What a schedule may hold. */
export const scheduleRules: Readonly<Record<keyof Schedule, Rule>> = {
  every: rules.positive,
  times: rules.listOf(rules.nonNegative),
  everySteps: rules.count,
};

function nextTime({ every, times = [] }: Schedule, now: number): number {
  const candidates = every ? [...times, ...[1, 2].map((k) => multiple(every, Math.floor(now / every) + k))] : times;
  return candidates.reduce((next, time) => time > now && !isSame(time, now) ? Math.min(next, time) : next, Infinity);
}

function isTimeDue({ every, times = [] }: Schedule, now: number, atEnd: boolean): boolean {
  if (every && (atEnd || isSame(now, multiple(every, Math.round(now / every))))) return true;
  return times.some((time) => isSame(time, now));
}

/** The next time that the run must land on. */
export function nextLanding(sim: Simulation): number {
  const times = sim.hooksOf("output").map(({ plugin }) => nextTime(plugin.schedule ?? {}, sim.time));
  const { endTime } = sim.scenario, next = Math.min(endTime, ...times);
  return isSame(next, endTime) ? endTime : next;
}

/** The writers whose turn it is. */
export function dueWriters(sim: Simulation): { call: NonNullable<Hooks["output"]> }[] {
  const writers = sim.hooksOf("output"), atEnd = sim.time === sim.scenario.endTime;
  const onTime = writers.filter(({ plugin }) => isTimeDue(plugin.schedule ?? {}, sim.time, atEnd));
  return writers.filter((writer) => {
    const { schedule } = writer.plugin;
    if (!schedule) return atEnd || onTime.length > 0;
    if (schedule.everySteps && (atEnd || sim.step % schedule.everySteps === 0)) return true;
    const namesNoTime = !schedule.every && !schedule.times && !schedule.everySteps;
    return namesNoTime ? atEnd : onTime.includes(writer);
  });
}
