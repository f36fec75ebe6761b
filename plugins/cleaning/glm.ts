import {
  type BoundaryFace,
  boundaryFaces,
  checkOptions,
  type Hooks,
  type Plugin,
  reduceNumber,
  rules,
  type Simulation,
} from "../../toolkit.ts";
import { conditionFaces } from "../boundary/condition.ts";
import { fieldToClean } from "./magnetic_field.ts";

/** Options of {@linkcode glmCleaning}. */
export interface GlmOptions {
  /** How fast psi decays, in e-foldings while a cleaning wave crosses a node spacing. The default is 0.2. */
  damping?: number;
}

function nodesOf(faces: readonly BoundaryFace[]): Set<number> {
  return new Set(faces.flatMap(({ nodes }) => nodes));
}

function cleaner(sim: Simulation, damping: number): Hooks {
  const { state: { data: u, stride }, space: { owned, total }, layout, operators } = sim;
  const B = fieldToClean(sim).offset, psi = layout.require("psi").offset, E = layout.find("E")?.offset ?? -1;
  const { steepness } = operators.subMesh;
  const steepest = reduceNumber(sim.comm, steepness.reduce((a, b) => Math.max(a, b), 0), "max");
  // The waves take one condition. A wall sets it on the normal field; anywhere else psi is held at zero.
  const walls = nodesOf(conditionFaces(sim, ({ kind, magnetic }) => kind === "wall" || magnetic));
  const grounded = [...nodesOf(boundaryFaces(operators, "all"))].filter((node) => !walls.has(node));
  // The fastest wave that the step allows in the smallest cell. On a graded mesh the flow may be faster elsewhere.
  const cleaningSpeed = (): number => sim.crossingRate / steepest;

  return {
    addFlux(flux) {
      const speed = cleaningSpeed(), { data: departure } = sim.departure();
      for (let axis = 0; axis < flux.length; axis++) {
        const f = flux[axis].data;
        for (let at = 0; at < total * stride; at += stride) {
          f[at + B + axis] += speed * u[at + psi];
          f[at + psi] += speed * departure[at + B + axis];
          // The waves carry their energy along. Otherwise it would come from the heat, of which there may be little.
          if (E >= 0) f[at + E] += speed * u[at + psi] * u[at + B + axis];
        }
      }
      for (let at = 0; sim.hoop && at < total * stride; at += stride) sim.hoop.data[at + B] += speed * u[at + psi];
    },
    afterStage() {
      for (const node of grounded) u[node * stride + psi] = 0;
    },
    afterStep() {
      const reach = damping * cleaningSpeed() * sim.dt;
      for (let node = 0; node < owned; node++) u[node * stride + psi] *= Math.exp(-reach * steepness[node]);
    },
  };
}

/**
 * Dedner's hyperbolic cleaning: an added unknown psi, in the units of B, carries the divergence away in damped waves.
 * It needs no linear solve, and conserves mass, momentum and total energy.
 */
export function glmCleaning(options: GlmOptions = {}): Plugin {
  checkOptions("glm", options, { damping: rules.nonNegative });
  const { damping = 0.2 } = options;
  return {
    name: "glm",
    role: "cleaning",
    remeshable: true,
    options: { damping },
    unknowns: [{ name: "psi", initial: 0 }],
    setup: (sim) => cleaner(sim, damping),
  };
}
