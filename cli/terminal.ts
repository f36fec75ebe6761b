const BAR_WIDTH = 30;
const TEXT_WIDTH = 46;

/** A terminal that has hung up refuses every call, and a run must not fail for that. */
function unlessLost<Result>(use: () => Result): Result | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

/** Keeps the console from throwing once nobody is there to read it. */
export function ignoreLostTerminal(): void {
  for (const name of ["log", "warn", "error"] as const) {
    const print = console[name];
    console[name] = (...items) => unlessLost(() => print(...items));
  }
}

function terminalWidth(): number {
  return unlessLost(() => Deno.consoleSize().columns) || 80;
}

/** A bar that is filled to `share`, and leaves the terminal room for some text. */
export function bar(share: number): string {
  const width = Math.max(0, Math.min(BAR_WIDTH, terminalWidth() - TEXT_WIDTH)), filled = Math.round(width * share);
  return "█".repeat(filled) + "░".repeat(width - filled);
}

/** Replaces the terminal's last line. The text is cut to fit, as a line that wraps cannot be replaced. */
export function redrawLine(text: string): void {
  unlessLost(() => Deno.stderr.writeSync(new TextEncoder().encode(`\r\x1b[K${text.slice(0, terminalWidth() - 1)}`)));
}
