import { InputError, type Plugin, quote } from "../../toolkit.ts";

/** The same variables with no flux and no waves, so that only diffusion and sources change them. */
export function heldStill<State>(equations: Plugin<State>): Plugin<State> {
  if (typeof equations?.system !== "function") {
    throw new InputError(`heldStill takes equations, as in heldStill(idealMhd()), not ${quote(equations)}.`);
  }
  return {
    name: "held-still",
    role: "equations",
    options: { equations: equations.name, ...equations.options },
    system(dimension) {
      const system = equations.system!(dimension), { variables, integrals } = system;
      const [toPrimitive, toConserved] = [system.toPrimitive?.bind(system), system.toConserved?.bind(system)];
      return { variables, integrals, toPrimitive, toConserved, flux() {}, hoop() {}, waveSpeed: () => 0 };
    },
  };
}
