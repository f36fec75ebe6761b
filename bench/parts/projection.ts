import { whole } from "../../verify/markdown.ts";
import type { Part } from "../part.ts";
import { nodeStepCost, type Run, solve } from "../solver.ts";
import { figure, percent } from "../text.ts";
import { interleaved } from "../timing.ts";

const RANKS = 1000;
// Two by two periodic blocks are the fewest in which a rank has a halo on every side.
const MEASURED_RANKS = 4;
const NEIGHBOURS = 8;

/** The assumed seconds that a message takes to start, and bytes a second that one rank can send. */
export interface Network {
  readonly latency: number;
  readonly bandwidth: number;
}

const NETWORKS: readonly Network[] = [{ latency: 2e-6, bandwidth: 1e9 }, { latency: 30e-6, bandwidth: 1e8 }];

function describeNetwork({ latency, bandwidth }: Network): string {
  return `${whole(1e6 * latency)} µs, ${bandwidth / 1e9} GB/s`;
}

/** What one rank does in one step. */
export interface Step {
  readonly nodes: number;
  readonly computeSeconds: number;
  readonly halos: number;
  readonly haloBytes: number;
  readonly reductions: number;
  readonly reductionBytes: number;
}

/**
 * The seconds of that step on 1,000 ranks. Every rank has the same work, and a core as fast as the one measured. A halo
 * exchange is a message to each neighbour in turn, with no overlap, and a reduction is ten rounds of one. The bytes and
 * the solvers' iterations stay as measured. The exchanges grow with the logarithm of the size, as the multigrid's do.
 */
export function projectedSeconds(step: Step, { latency, bandwidth }: Network): number {
  const deeperMultigrid = Math.log(RANKS * step.nodes) / Math.log(MEASURED_RANKS * step.nodes);
  const halos = step.halos * deeperMultigrid * NEIGHBOURS * latency + step.haloBytes / bandwidth;
  const reductions = Math.ceil(Math.log2(RANKS)) * (step.reductions * latency + step.reductionBytes / bandwidth);
  return step.computeSeconds + halos + reductions;
}

interface Share {
  /** A mesh of one rank's size, on one thread. */
  readonly alone: Run[];
  /** A mesh of four such shares, on four threads, for its counts only. */
  readonly divided: Run;
}

function stepOf({ alone, divided: { summary: { nodes, steps, communication } } }: Share): Step {
  const { halo, reduce } = communication!;
  return {
    nodes: nodes / MEASURED_RANKS,
    computeSeconds: nodeStepCost(alone) / 1e6 * nodes / MEASURED_RANKS,
    halos: halo.calls / steps,
    haloBytes: halo.bytes / steps,
    reductions: reduce.calls / steps,
    reductionBytes: reduce.bytes / steps,
  };
}

/** Measured messages, and what they would cost on a cluster. */
export const projection: Part<Share[]> = {
  about: "messages in a step, and a projection from them to 1,000 ranks",
  async measure({ repeats, quick }) {
    const shares: Share[] = [];
    for (const side of quick ? [8] : [70, 140]) {
      const { alone } = await interleaved(repeats, {
        // Long enough for compiling not to count as computing, which would flatter the efficiency.
        alone: () => solve("orszag-tang", { "degree": 1, "nodes": side, "end-time": quick ? 0.1 : 100 / side }),
      });
      const flags = { "degree": 1, "nodes": 2 * side, "end-time": 0.1, "threads": MEASURED_RANKS };
      shares.push({ alone, divided: await solve("orszag-tang", flags) });
    }
    return shares;
  },
  report(shares) {
    const steps = shares.map(stepOf);
    const measured = (step: Step): string[] => [
      whole(step.nodes),
      ...[1000 * step.computeSeconds, step.halos, step.haloBytes / 1000, step.reductions, step.reductionBytes]
        .map(figure),
    ];
    const projected = (step: Step, network: Network): string[] => [
      whole(RANKS * step.nodes),
      describeNetwork(network),
      figure(1000 * projectedSeconds(step, network)),
      percent(step.computeSeconds / projectedSeconds(step, network)),
    ];
    const efficiencies = (
      step: Step,
    ): string[] => [
      whole(step.nodes),
      ...NETWORKS.map((network) => percent(step.computeSeconds / projectedSeconds(step, network))),
    ];
    return {
      brief: [[["Nodes a rank", ...NETWORKS.map(describeNetwork)], ...steps.map(efficiencies)]],
      blocks: [
        `Measured for one rank of ${MEASURED_RANKS} in one step of Orszag-Tang, P1:`,
        [
          ["Nodes a rank", "Computing, ms", "Halo exchanges", "Their KB", "Reductions", "Their bytes"],
          ...steps.map(measured),
        ],
        `A projection to ${whole(RANKS)} ranks, not a measurement.`,
        [
          ["Nodes", "Assumed network, a rank", "Projected ms a step", "Projected efficiency"],
          ...steps.flatMap((step) => NETWORKS.map((network) => projected(step, network))),
        ],
      ],
    };
  },
};
