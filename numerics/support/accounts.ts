/** One rank's counts, warnings and times. They outlast a change of mesh. */
export class Accounts {
  counts: Record<string, number> = {};
  nodeSteps = 0;
  readonly warnings: string[] = [];
  /** Wall-clock time by phase. Time in an inner phase does not count for the outer one. */
  seconds: Record<string, number> = {};
  #phase = "other";
  #since = performance.now();

  constructor(readonly onWarning: (message: string) => void) {}

  warn(message: string): void {
    if (this.warnings.includes(message)) return;
    this.warnings.push(message);
    this.onWarning(message);
  }

  /** Starts a phase and returns the one that it interrupts, to be entered again afterwards. */
  enter(phase: string): string {
    const now = performance.now(), interrupted = this.#phase;
    this.seconds[interrupted] = (this.seconds[interrupted] ?? 0) + (now - this.#since) / 1000;
    this.#phase = phase;
    this.#since = now;
    return interrupted;
  }
}
