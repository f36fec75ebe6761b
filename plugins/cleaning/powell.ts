import { checkOptions, type Plugin } from "../../toolkit.ts";
import { fieldToClean } from "./magnetic_field.ts";

/**
 * Powell's source terms, -div B (0, B, u.B, u): the divergence moves with the flow instead of piling up. They remove
 * none of it, and they do not conserve momentum, energy or B, so a strong shock may get the wrong jump.
 */
export function powellCleaning(options: Record<string, never> = {}): Plugin {
  checkOptions("powell", options, {});
  return {
    name: "powell",
    role: "cleaning",
    remeshable: true,
    setup(sim) {
      const { state, layout, operators, space: { owned } } = sim, { data: u, stride } = state;
      const { offset: B, components } = fieldToClean(sim), divergence = sim.field(1);
      const [rho, m] = ["rho", "m"].map((name) => layout.require(name).offset), E = layout.find("E")?.offset ?? -1;
      return {
        addLoad({ data: load }) {
          operators.divergence(divergence, sim.departure(), B);
          for (let node = 0, at = 0; node < owned; node++, at += stride) {
            const charge = divergence.data[node];
            for (let k = 0; k < components; k++) {
              const velocity = u[at + m + k] / u[at + rho], field = u[at + B + k];
              load[at + m + k] -= charge * field;
              load[at + B + k] -= charge * velocity;
              if (E >= 0) load[at + E] -= charge * velocity * field;
            }
          }
        },
      };
    },
  };
}
