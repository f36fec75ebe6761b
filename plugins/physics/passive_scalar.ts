import { type Field, InputError, type Plugin, quote, type Simulation } from "../../toolkit.ts";

/** Columns and fields that the output has besides the variables. */
const OUTPUT_NAMES = ["x", "y", "z", "t", "dt", "step", "divergence", "viscosity"];

function checkNameIsFree({ layout, system }: Simulation, name: string): void {
  const totals = layout.slots.map(({ total }) => total);
  const repeats = (names: readonly unknown[]): boolean => names.indexOf(name) !== names.lastIndexOf(name);
  const others = [...OUTPUT_NAMES, ...Object.keys(system.integrals ?? {})];
  if (repeats(layout.componentNames) || repeats(totals) || others.includes(name)) {
    throw new InputError(`the output already has something called "${name}". Give the scalar another name.`);
  }
}

function carry({ data: flux }: Field, { data: u, stride }: Field, scalar: number, density: number): void {
  for (let at = 0; at < u.length; at += stride) {
    flux[at + scalar] += flux[at + density] * u[at + scalar] / u[at + density];
  }
}

/** A concentration that the flow carries along without feeling it. The density times it is conserved. */
export function passiveScalar<const Name extends string>(name: Name): Plugin<Record<Name, number>> {
  if (typeof name !== "string" || !/^\p{L}[\p{L}\p{N}_]*$/u.test(name)) {
    throw new InputError(
      `passiveScalar takes a name of letters, digits and "_", as in passiveScalar("dye"), not ${quote(name)}.`,
    );
  }
  return {
    name: "passive-scalar",
    role: "physics",
    remeshable: true,
    options: { name },
    unknowns: [{ name, per: "rho", total: name }],
    setup(sim) {
      checkNameIsFree(sim, name);
      const scalar = sim.layout.require(name).offset, density = sim.layout.require("rho").offset;
      return { addFlux: (flux) => flux.forEach((along) => carry(along, sim.state, scalar, density)) };
    },
  };
}
