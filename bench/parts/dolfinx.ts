import { whole } from "../../verify/markdown.ts";
import type { Part } from "../part.ts";
import { densityDifferences, type DolfinxRun, hasDolfinx, runDolfinx } from "../peers/dolfinx.ts";
import { medianOf, type Run, solve } from "../solver.ts";
import { figure } from "../text.ts";
import { interleaved, median } from "../timing.ts";

const DEGREES = [1, 3];
const END_TIME = 0.2;
// Direct solves cost the same in every step, so a few steps tell.
const PEER_END_TIME = 0.01;

interface Comparison {
  readonly ours: Run[];
  readonly standard: Run[];
  readonly peer: DolfinxRun[];
  readonly check: { nodes: number; paper: number; standard: number };
}

function millisecondsPerStep({ ours, peer, standard }: Comparison): [ours: number, peer: number, standard: number] {
  const stepOf = (runs: Run[]): number => 1000 * medianOf(runs, ({ seconds, steps }) => seconds.stepping / steps);
  return [stepOf(ours), 1000 * median(peer.map(({ secondsPerStep }) => secondsPerStep)), stepOf(standard)];
}

function speedUp(comparison: Comparison): number {
  const [ours, peer] = millisecondsPerStep(comparison);
  return peer / ours;
}

/** The published method on one mesh, here and in DOLFINx. By degree; empty without DOLFINx. */
export const dolfinx: Part<Record<number, Comparison>> = {
  about: "cost of a step and the answer against DOLFINx, by the published method",
  async measure({ repeats, quick, python }) {
    const results: Record<number, Comparison> = {};
    for (const degree of await hasDolfinx(python) ? DEGREES : []) {
      const mesh = { degree, nodes: quick ? 12 : 198 }, nodes = quick ? 12 : 48;
      const times = await interleaved(repeats, {
        ours: () => solve("orszag-tang", { ...mesh, "preset": "paper", "end-time": END_TIME }),
        standard: () => solve("orszag-tang", { ...mesh, "end-time": END_TIME }),
        peer: () => runDolfinx(python, { ...mesh, "end-time": PEER_END_TIME }),
      });
      const differences = await densityDifferences(python, { degree, nodes, "cfl": 0.3, "end-time": 0.5 });
      results[degree] = { ...times, check: { nodes, ...differences } };
    }
    return results;
  },
  report(results) {
    const cases = Object.entries(results);
    if (cases.length === 0) {
      const blocks = ["DOLFINx was not run: install Debian's python3-dolfinx, or give `--python PROGRAM`."];
      return { blocks, brief: blocks };
    }
    const [, { peer: [{ version }], check: { nodes } }] = cases[0];
    return {
      brief: [[
        [`DOLFINx ${version}`, "Its time a step over ours", "Difference in density"],
        ...cases.map(([k, both]) => [`P${k}`, figure(speedUp(both)), figure(both.check.paper)]),
      ]],
      blocks: [
        `Orszag-Tang without set-up: the mean step of Alfven to t = ${END_TIME}, and the median step of DOLFINx ` +
        `${version} to t = ${PEER_END_TIME}.`,
        [
          ["Degree", "Nodes", "Alfven, ms a step", "DOLFINx, ms a step", "For scale: the default method"],
          ...cases.map(([k, both]) => [`P${k}`, whole(both.peer[0].nodes), ...millisecondsPerStep(both).map(figure)]),
        ],
        `The relative L1 difference from DOLFINx's density at t = 0.5, at \`--nodes ${nodes} --cfl 0.3\`:`,
        [
          ["Degree", "The same method", "For scale: the default method"],
          ...cases.map(([k, { check }]) => [`P${k}`, figure(check.paper), figure(check.standard)]),
        ],
      ],
    };
  },
};
