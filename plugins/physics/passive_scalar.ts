import {
  checkOptions,
  type Field,
  type Hooks,
  InputError,
  type Plugin,
  quote,
  type Simulation,
} from "../../toolkit.ts";
import type { MhdState } from "../equations/ideal_mhd.ts";
import { callCoefficient } from "./gradient/coefficients.ts";
import { gradientFlux } from "./gradient/gradient_flux.ts";
import { COEFFICIENT, type Coefficient, STEPPING } from "./gradient/law.ts";
import type { Stepping } from "./splitting.ts";

/** Options of {@linkcode passiveScalar}. */
export interface PassiveScalarOptions<State = MhdState> {
  /** D in the flux -rho D grad c, in length squared over time. Without it the scalar is only carried. */
  diffusivity?: Coefficient<State>;
  /** By default it always takes super time steps. With "explicit" it is among the integrator's terms, and may make new extrema. */
  stepping?: Stepping;
}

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

function diffusionHooks(sim: Simulation, name: string, diffusivity: Coefficient, stepping?: Stepping): Hooks {
  // The space keeps it apart from the scalar's own name.
  const key = "rho diffusivity";
  return gradientFlux(sim, {
    uses: [name],
    coefficients: { [key]: (state, point) => state.rho * callCoefficient(diffusivity, state, point) },
    changes: [name],
    flux(values, gradient, flux) {
      const factor = values[key] as number, slope = gradient[name] as Float64Array, own = flux[name] as Float64Array;
      own[0] = -factor * slope[0], own[1] = -factor * slope[1], own[2] = -factor * slope[2];
    },
    diffusivity: (values, { rho }) => values[key] as number / rho,
    monotone: true,
    stepping,
  });
}

/** A concentration that the flow carries along without feeling it, and that diffuses. */
export function passiveScalar<const Name extends string>(
  name: Name,
  options: PassiveScalarOptions<MhdState & Record<Name, number>>,
): Plugin<Record<Name, number>>;
/** A concentration that the flow carries along without feeling it. The density times it is conserved. */
export function passiveScalar<const Name extends string>(name: Name): Plugin<Record<Name, number>>;
export function passiveScalar(name: string, ...rest: unknown[]): Plugin {
  // `names.map(passiveScalar)` gives it an index and the list too.
  const options = (rest.length === 1 ? rest[0] ?? {} : {}) as PassiveScalarOptions;
  checkOptions("passiveScalar", options, { diffusivity: COEFFICIENT, stepping: STEPPING });
  const { diffusivity, stepping } = options;
  if (typeof name !== "string" || !/^\p{L}[\p{L}\p{N}_]*$/u.test(name)) {
    throw new InputError(
      `passiveScalar takes a name of letters, digits and "_", as in passiveScalar("dye"), not ${quote(name)}.`,
    );
  }
  return {
    name: "passive-scalar",
    role: "physics",
    remeshable: true,
    options: { name, ...options },
    unknowns: [{ name, per: "rho", total: name }],
    setup(sim) {
      checkNameIsFree(sim, name);
      const scalar = sim.layout.require(name).offset, density = sim.layout.require("rho").offset;
      return {
        ...diffusivity !== undefined && diffusionHooks(sim, name, diffusivity, stepping),
        addFlux: (flux) => flux.forEach((along) => carry(along, sim.state, scalar, density)),
      };
    },
  };
}
