import type { Simulation } from "../core/plugin.ts";
import { bar, redrawLine } from "./terminal.ts";
import { duration, figure } from "./text.ts";

type Moment = Pick<Simulation, "time" | "step">;

/** Prepares to say how many seconds are left, if steps stay as long as the latest and cost what they have on average. */
export function timeLeft(start: Moment, startedAt: number): (sim: Moment, endTime: number, now: number) => number {
  let earlier = { time: start.time, step: start.step };
  return ({ time, step }, endTime, now) => {
    const stepSize = (time - earlier.time) / (step - earlier.step);
    earlier = { time, step };
    return (endTime - time) / stepSize * (now - startedAt) / 1000 / (step - start.step);
  };
}

/**
 * Shows how far a run is: a bar on a terminal. Elsewhere it is a plain line at each tenth or each minute, and whenever
 * the last one has turned out to promise far too much.
 */
export class Progress {
  readonly #isTerminal = Deno.stderr.isTerminal();
  readonly #secondsLeft: ReturnType<typeof timeLeft>;
  /** A resumed run shows its share of the whole, but one that starts from another's state does not count that. */
  readonly #startTime: number;
  #lastLine = { tenth: 0, at: performance.now(), seconds: Infinity };

  constructor({ time, step }: Moment) {
    this.#startTime = step === 0 ? time : 0;
    this.#secondsLeft = timeLeft({ time, step }, performance.now());
  }

  show(sim: Simulation): void {
    const { time, step, scenario: { endTime } } = sim, now = performance.now();
    const share = (time - this.#startTime) / (endTime - this.#startTime);
    const seconds = this.#secondsLeft(sim, endTime, now), left = seconds >= 0 ? `, ${duration(seconds)} left` : "";
    const text = `${String(Math.floor(100 * share)).padStart(3)}%  t = ${figure(time)}, step ${step}${left}`;
    const tenth = Math.floor(10 * share), last = this.#lastLine;
    if (this.#isTerminal) redrawLine(`${bar(share)} ${text}`);
    else if (tenth > last.tenth || now - last.at > 60_000 || seconds > 10 + 4 * last.seconds) {
      console.log(text);
      this.#lastLine = { tenth, at: now, seconds };
    }
  }

  /** Takes the bar away, to make room for other text. */
  clear(): void {
    if (this.#isTerminal) redrawLine("");
  }
}
