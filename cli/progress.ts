import type { Simulation } from "../core/plugin.ts";
import { duration, figure } from "./text.ts";

const BAR_WIDTH = 30;
const TEXT_WIDTH = 46;

function terminalWidth(): number {
  return Deno.consoleSize().columns || 80;
}

/** A bar that is filled to `share`, and leaves the terminal room for some text. */
export function bar(share: number): string {
  const width = Math.max(0, Math.min(BAR_WIDTH, terminalWidth() - TEXT_WIDTH)), filled = Math.round(width * share);
  return "█".repeat(filled) + "░".repeat(width - filled);
}

/** Replaces the terminal's last line. The text is cut to fit, as a line that wraps cannot be replaced. */
export function redrawLine(text: string): void {
  Deno.stderr.writeSync(new TextEncoder().encode(`\r\x1b[K${text.slice(0, terminalWidth() - 1)}`));
}

/** Shows how far a run is: a bar on a terminal, and elsewhere a plain line at each tenth, or each minute. */
export class Progress {
  readonly #isTerminal = Deno.stderr.isTerminal();
  readonly #startedAt = performance.now();
  readonly #startTime: number;
  #lastLine = { tenth: 0, at: performance.now() };

  constructor(startTime: number) {
    this.#startTime = startTime;
  }

  show({ time, step, scenario: { endTime } }: Simulation): void {
    const now = performance.now(), share = time / endTime, done = time - this.#startTime;
    const left = done > 0 ? `, ${duration((now - this.#startedAt) / 1000 * (endTime - time) / done)} left` : "";
    const text = `${String(Math.floor(100 * share)).padStart(3)}%  t = ${figure(time)}, step ${step}${left}`;
    if (this.#isTerminal) redrawLine(`${bar(share)} ${text}`);
    else if (Math.floor(10 * share) > this.#lastLine.tenth || now - this.#lastLine.at > 60_000) {
      console.log(text);
      this.#lastLine = { tenth: Math.floor(10 * share), at: now };
    }
  }

  /** Takes the bar away, to make room for other text. */
  clear(): void {
    if (this.#isTerminal) redrawLine("");
  }
}
