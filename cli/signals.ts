import { host } from "../driver/host.js";
import { nodeModule } from "../numerics/support/node_module.ts";

const isWindows = Deno.build.os === "windows";
/** A user or a batch system that sends one of these again means it. */
const DEMANDS: readonly Deno.Signal[] = isWindows ? ["SIGINT"] : ["SIGINT", "SIGTERM"];
/** Warnings that time is running out. They may come again and again. */
const WARNINGS: readonly Deno.Signal[] = isWindows ? [] : ["SIGUSR1", "SIGUSR2", "SIGXCPU"];

let stopping: AbortController | undefined, hasHungUp = false;

function exitFor(signal: Deno.Signal): never {
  const { signals } = nodeModule("node:os").constants;
  Deno.exit(128 + signals[signal as keyof typeof signals]);
}

/** Call it first of all. The launcher may have undone nohup, and SIGUSR1 by itself would not end a set-up. */
export function guardSignals(): void {
  if (isWindows) return;
  if (host().outlivesTerminal) Deno.addSignalListener("SIGHUP", () => hasHungUp = true);
  Deno.addSignalListener("SIGUSR1", () => {
    if (!stopping) exitFor("SIGUSR1");
    // Deno opens its debugger as well, and cannot be told not to.
    setTimeout(async () => (await import("node:inspector")).close());
  });
}

/** Whether a hang-up that the run outlives has come since the last call. */
export function outlivedHangUp(): boolean {
  const answer = hasHungUp;
  hasHungUp = false;
  return answer;
}

/** Turns signals into a request to stop. A SIGINT or SIGTERM that comes over a second after another ends the process. */
export function stopOnSignals(onFirst: () => void = () => {}): AbortSignal {
  const controller = stopping = new AbortController();
  const hangUp: Deno.Signal[] = isWindows || host().outlivesTerminal ? [] : ["SIGHUP"];
  let firstDemandAt: number | undefined;
  for (const signal of [...DEMANDS, ...WARNINGS, ...hangUp]) {
    Deno.addSignalListener(signal, () => {
      // A terminal's Ctrl-C also reaches the launchers, which pass it on: those copies are not a second request.
      if (DEMANDS.includes(signal) && performance.now() - (firstDemandAt ??= performance.now()) > 1000) exitFor(signal);
      if (controller.signal.aborted) return;
      onFirst();
      controller.abort();
    });
  }
  return controller.signal;
}
