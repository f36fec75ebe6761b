import { nodeModule } from "../numerics/support/node_module.ts";

/** A process that is younger and smaller than this has had little to give back. */
const BRIEF = { milliseconds: 1000, bytes: 150e6 };

/**
 * The most bytes that this process has held. Only Node's layer can ask the system, and starting it would add a tenth to
 * a brief run, which is therefore given its present size.
 */
export function peakMemory(): number {
  const { rss } = Deno.memoryUsage();
  if (performance.now() < BRIEF.milliseconds && rss < BRIEF.bytes) return rss;
  return 1024 * nodeModule("node:process").resourceUsage().maxRSS;
}
