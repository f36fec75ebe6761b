import {
  checkOptions,
  type Field,
  type Hooks,
  type Plugin,
  rules,
  type Simulation,
  type Slot,
  statisticsMeter,
} from "../../toolkit.ts";
import { borrowDeparture, takePrimitives } from "./scales.ts";

/** Options of {@linkcode jumpIndicator}. */
export interface JumpOptions {
  /** The primitive variable to watch. The default is the first, such as the density. */
  field?: string;
  /** The change across a node's neighbours that is allowed, as a share of the variable's range. The default is 0.05. */
  threshold?: number;
}

/** A range below this share of the variable's size is round-off. */
const ROUND_OFF = 1e-10;

function jumpHooks(sim: Simulation, { offset, components }: Slot, threshold: number): Hooks {
  const measure = statisticsMeter(sim.operators, sim.state);
  function extremesOf(field: Field): number[][] {
    const { lowest, highest } = measure(field);
    return [lowest, highest].map((list) => [...list.subarray(offset, offset + components)]);
  }
  return {
    indicate(wanted, present) {
      using primitives = sim.borrow(), jumps = sim.borrow();
      takePrimitives(sim, primitives, sim.state);
      using departure = borrowDeparture(sim, primitives);
      sim.operators.subMesh.pattern.overPatches("range", jumps, departure);
      const [low, high] = extremesOf(departure), range = Math.max(...high.map((value, c) => value - low[c]));
      if (range <= ROUND_OFF * Math.max(...extremesOf(primitives).flat().map(Math.abs))) return;
      for (let node = 0, at = offset; node < wanted.length; node++, at += jumps.stride) {
        let jump = 0;
        for (let c = 0; c < components; c++) jump = Math.max(jump, jumps.data[at + c]);
        wanted[node] = present[node] + Math.log2(jump / (threshold * range));
      }
    },
  };
}

/** The classical indicator: halves the spacing until one variable changes by less than a threshold round each node. */
export function jumpIndicator(options: JumpOptions = {}): Plugin {
  checkOptions("jump", options, { field: rules.text, threshold: rules.positive });
  const { field, threshold = 0.05 } = options;
  return {
    name: "jump",
    role: "indicator",
    options: { field, threshold },
    setup: (sim) => jumpHooks(sim, field === undefined ? sim.layout.slots[0] : sim.layout.require(field), threshold),
  };
}
