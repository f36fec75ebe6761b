import { checkOptions, type Hooks, type Plugin, type Point, type Rule, rules, type Simulation } from "../../toolkit.ts";
import { checkedProfile, neededVariable, valueOrFunction } from "./requirements.ts";

/** Options of {@linkcode gravity}. */
export interface GravityOptions {
  /** The acceleration, such as [0, -1], or a function of the place that gives it. */
  g: readonly number[] | ((point: Point) => readonly number[]);
}

const VECTOR = rules.listOf(rules.number);

/** A vector may leave out the components along which the mesh does not reach. */
function vectorRule(dimension: number, components: number): Rule {
  const lengths = dimension === components ? dimension : `${dimension} to ${components}`;
  return {
    expected: `a list of ${lengths} finite numbers`,
    accepts: (g) => Array.isArray(g) && g.length >= dimension && g.length <= components && VECTOR.accepts(g),
  };
}

function gravityHooks(sim: Simulation, { g }: GravityOptions): Hooks {
  const { state: { data: u, stride }, space: { dimension, owned, total }, operators: { mass, subMesh } } = sim;
  const [rho, m] = ["rho", "m"].map((name) => neededVariable(sim, name).offset), E = sim.layout.find("E")?.offset ?? -1;
  const { components } = neededVariable(sim, "m"), source = sim.field(), rates = source.data;
  const accelerationAt = checkedProfile(sim, "g", g, vectorRule(dimension, components));
  const accelerations = new Float64Array(total * components);
  let strongest = 0;
  for (let node = 0; node < total; node++) {
    const acceleration = accelerationAt(sim.point(node));
    accelerations.set(acceleration, node * components);
    if (node < owned) strongest = Math.max(strongest, Math.hypot(...acceleration) * subMesh.steepness[node]);
  }
  return {
    // In a cold gas at rest the waves set no limit, so the speed gained in a step must keep to the Courant number.
    limitStep: () => Math.sqrt(sim.cfl / strongest),
    addLoad(load) {
      for (let node = 0, at = 0; node < total; node++, at += stride) {
        let work = 0;
        for (let c = 0; c < components; c++) {
          const acceleration = accelerations[node * components + c];
          rates[at + m + c] = u[at + rho] * acceleration;
          work += u[at + m + c] * acceleration;
        }
        if (E >= 0) rates[at + E] = work;
      }
      mass.multiply(load, source, 1, load);
    },
  };
}

/** A fixed field of gravity: adds rho g to the rate of the momentum, and its work m.g to that of any energy. */
export function gravity(options: GravityOptions): Plugin {
  checkOptions("gravity", options, { g: valueOrFunction(VECTOR, "the place") }, ["g"]);
  return { name: "gravity", role: "physics", remeshable: true, options, setup: (sim) => gravityHooks(sim, options) };
}
