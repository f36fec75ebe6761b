import { checkOptions, type Plugin, rules, statisticsMeter } from "../../toolkit.ts";

/** Options of {@linkcode jumpIndicator}. */
export interface JumpOptions {
  /** The primitive variable to watch. The default is the first, such as the density. */
  field?: string;
  /** The change across a node's neighbours that is allowed, as a share of the variable's range. The default is 0.05. */
  threshold?: number;
}

/** A range below this share of the variable's size is round-off. */
const ROUND_OFF = 1e-10;

/** The classical indicator: halves the spacing until one variable changes by less than a threshold round each node. */
export function jumpIndicator(options: JumpOptions = {}): Plugin {
  checkOptions("jump", options, { field: rules.text, threshold: rules.positive });
  const { field, threshold = 0.05 } = options;
  return {
    name: "jump",
    role: "indicator",
    options: { field, threshold },
    setup(sim) {
      const { layout, state, operators, space } = sim, w = new Float64Array(layout.width);
      const { offset, components } = field === undefined ? layout.slots[0] : layout.require(field);
      const values = sim.field(components), jumps = sim.field(components), measure = statisticsMeter(operators, values);
      return {
        indicate(wanted, present) {
          for (let node = 0; node < space.total; node++) {
            layout.toPrimitive(state.data, node * state.stride, w);
            for (let c = 0; c < components; c++) values.data[node * values.stride + c] = w[offset + c];
          }
          const { lowest, highest } = measure(values);
          let range = 0;
          for (let c = 0; c < components; c++) {
            if (highest[c] - lowest[c] > ROUND_OFF * Math.abs(highest[c])) {
              range = Math.max(range, highest[c] - lowest[c]);
            }
          }
          operators.subMesh.pattern.overPatches("range", jumps, values);
          for (let node = 0; node < space.owned && range > 0; node++) {
            let jump = 0;
            for (let c = 0; c < components; c++) jump = Math.max(jump, jumps.data[node * jumps.stride + c]);
            wanted[node] = present[node] + Math.log2(jump / (threshold * range));
          }
        },
      };
    },
  };
}
