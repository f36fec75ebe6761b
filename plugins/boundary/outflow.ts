import {
  type BoundaryFace,
  checkOptions,
  type Field,
  InputError,
  type Plugin,
  rules,
  type Simulation,
} from "../../toolkit.ts";
import { boundaryCondition } from "./boundary_condition.ts";
import { type BoundaryOptions, boundaryRules, type Condition, conditionFaces, ownedNodes } from "./condition.ts";
import { type Frame, type IncomingWaves, incomingWaves, STANDING } from "./incoming_waves.ts";
import { along, copyPart, facesByNode, meanNormal, type Vector } from "./normals.ts";
import {
  type BoundaryValues,
  findMomentum,
  initialValues,
  naturalSizes,
  systemPlace,
  valuesRule,
  valueTable,
} from "./values.ts";
import { zeroGradient } from "./zero_gradient.ts";

/** Options of {@linkcode outflow}. */
export interface OutflowOptions extends BoundaryOptions {
  /** The far field, from which incoming waves come. What it leaves out is taken from the initial state. */
  values?: BoundaryValues;
  /**
   * "fixed", the default, takes the far field from `values` and the initial state. "interior" has none: the state just
   * inside carries on outwards, as in the zero-gradient outflow of finite volume codes.
   */
  farField?: "fixed" | "interior";
}

/** The waves at a node are found anew when its state or the far field has moved by this share of its size. */
const STALE = 0.02;
const MOST_HALVINGS = 10;
/** The ratio of densities, beyond what that of the pressures explains, at which the far field is another gas. */
const CONTACT = 1.5;

interface OpenNode extends Frame {
  readonly node: number;
  sizes: readonly number[];
  waves?: IncomingWaves;
  /** Whether the gas itself comes in. */
  isEntering?: boolean;
}

/** Takes the incoming waves out of the difference between each node's state and the far field. */
class OpenBoundary implements Condition {
  readonly fixed: readonly number[];
  readonly #sim: Simulation;
  readonly #nodes: OpenNode[];
  readonly #farField: (time: number) => readonly Float64Array[];
  /** Each node's state and far field when its waves were last found, so that a resumed run finds the same waves. */
  readonly #basis: Field;
  readonly #fieldOffset?: number;
  readonly #momentumOffset?: number;
  readonly #positives: number[];
  /** Where the density and the pressure lie. */
  readonly #gas?: { rho: number; p: number };
  /** Where each passive scalar lies, and the density that it is stored times. */
  readonly #carried: [offset: number, per: number][];
  readonly #work: Record<"w" | "inner" | "far" | "trial" | "change", Float64Array>;

  constructor(sim: Simulation, normals: ReadonlyMap<number, Vector>, boundary: string, values?: BoundaryValues) {
    const { layout } = sim, nodes = [...normals.keys()];
    const [w, inner, far, trial, change] = [0, 1, 2, 3, 4].map(() => new Float64Array(layout.width));
    this.fixed = nodes;
    this.#sim = sim;
    this.#nodes = [...normals].map(([node, normal]) => ({ node, normal, place: systemPlace(sim, node), sizes: [] }));
    this.#farField = valueTable(sim, nodes, nodes.map((node) => initialValues(sim, node)), values);
    this.#basis = sim.savedField(`outflow at ${boundary}`, 2 * layout.width);
    this.#fieldOffset = layout.find("B")?.offset;
    this.#momentumOffset = findMomentum(sim)?.offset;
    this.#positives = layout.slots.filter(({ positive }) => positive).map(({ offset }) => offset);
    const [rho, p] = ["required", "expected"].map((kind) => layout.slots.find(({ positive }) => positive === kind));
    if (rho && p) this.#gas = { rho: rho.offset, p: p.offset };
    this.#carried = layout.slots.flatMap(({ offset, per }) => per ? [[offset, layout.require(per).offset]] : []);
    this.#work = { w, inner, far, trial, change };
  }

  update(): void {
    const { state: { data, stride, width }, step, time } = this.#sim, table = this.#farField(time), basis = this.#basis;
    this.#nodes.forEach((open, k) => {
      const at = open.node * stride, from = open.node * basis.stride, far = this.#farState(open, table[k]);
      const isCold = step === 0 ||
        open.sizes.length === 0 && basis.data.subarray(from, from + width).every((x) => x === 0);
      if (open.sizes.length === 0 && !isCold) this.#findWaves(open);
      const isStale = isCold ||
        open.sizes.some((size, c) =>
          Math.abs(data[at + c] - basis.data[from + c]) + Math.abs(far[c] - basis.data[from + width + c]) > STALE * size
        );
      if (!isStale) return;
      basis.data.set(data.subarray(at, at + width), from);
      basis.data.set(far, from + width);
      this.#findWaves(open);
      if (!open.waves) this.#sim.count("outflow: nodes left free for want of real wave speeds");
    });
  }

  impose(time: number): void {
    const table = this.#farField(time);
    for (let k = 0; k < table.length; k++) {
      if (this.#nodes[k].waves?.count) this.#admit(this.#nodes[k], table[k]);
    }
  }

  /** The far field's conserved variables, but with the node's own normal field, which no wave changes. */
  #farState({ node, normal }: OpenNode, primitives: Float64Array): Float64Array {
    const { layout, state } = this.#sim, { w, far } = this.#work, B = this.#fieldOffset;
    w.set(primitives);
    if (B !== undefined) copyPart(normal, w, B, state.data, node * state.stride + B);
    layout.toConserved(w, far, 0);
    return far;
  }

  /**
   * A contact with the far field does not enter while the gas leaves, but it would give the sound that does enter the
   * wrong gas's density and speed. This brings the density of `far` near that of the state at `u[at]`.
   */
  #removeContact(far: Float64Array, u: Float64Array, at: number): void {
    if (!this.#gas) return;
    const { layout } = this.#sim, { w, inner } = this.#work, { rho, p } = this.#gas;
    layout.toPrimitive(far, 0, w);
    layout.toPrimitive(u, at, inner);
    const ratio = w[p] / inner[p];
    const least = inner[rho] * Math.min(1, ratio) / CONTACT, most = inner[rho] * Math.max(1, ratio) * CONTACT;
    if (!(least > 0 && (w[rho] < least || w[rho] > most))) return;
    w[rho] = Math.max(least, Math.min(most, w[rho]));
    layout.toConserved(w, far, 0);
  }

  #findWaves(open: OpenNode): void {
    const sim = this.#sim, { width } = sim.layout, from = open.node * this.#basis.stride;
    const [own, far] = [from, from + width].map((start) => this.#basis.data.slice(start, start + width));
    const ownSizes = naturalSizes(sim, own, open.place), m = this.#momentumOffset;
    open.isEntering = m === undefined || -along(open.normal, own, m) > STANDING * ownSizes[m];
    if (!open.isEntering) this.#removeContact(far, own, 0);
    open.sizes = naturalSizes(sim, far, open.place).map((size, c) => Math.max(size, ownSizes[c]));
    open.waves = incomingWaves(sim, own, open);
    if (!open.waves?.count || open.sizes.every((size, c) => Math.abs(own[c] - far[c]) <= STALE * size)) return;
    // Halfway to the far field, a shock that has left is very nearly one outgoing wave. But which waves enter is for
    // the node's own state to say.
    const halfway = incomingWaves(sim, own.map((value, c) => (value + far[c]) / 2), open);
    if (halfway?.count === open.waves.count) open.waves = halfway;
  }

  #admit(open: OpenNode, primitives: Float64Array): void {
    const { data, stride, width } = this.#sim.state, { trial, change } = this.#work;
    const at = open.node * stride, n = open.sizes.length, { projector } = open.waves!;
    const far = this.#farState(open, primitives);
    if (!open.isEntering) this.#removeContact(far, data, at);
    for (let i = 0; i < n; i++) {
      change[i] = 0;
      for (let j = 0; j < n; j++) change[i] += projector[i * n + j] * (far[j] - data[at + j]);
    }
    // Far from the far field, the linear theory may overshoot.
    for (let halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
      for (let c = 0; c < width; c++) trial[c] = data[at + c] + change[c] / (1 << halvings);
      if (this.#isAdmissible(trial)) break;
      if (halvings === 0) this.#sim.count("outflow: incoming waves weakened to stay positive");
      if (halvings === MOST_HALVINGS) return;
    }
    const inflow = this.#inflow(open, trial);
    for (const [offset, per] of this.#carried) {
      trial[offset] = trial[per] * (inflow > STANDING ? primitives[offset] : data[at + offset] / data[at + per]);
    }
    // The divergence moves with the flow, so only a flow that leaves can decide the normal field.
    if (inflow > -STANDING) this.#takeNormalField(open, trial, primitives);
    data.set(trial, at);
  }

  /** Gives the state `u` the normal field of some primitive variables, at constant pressure. */
  #takeNormalField({ normal }: OpenNode, u: Float64Array, primitives: Float64Array): void {
    const { layout } = this.#sim, { w } = this.#work, B = this.#fieldOffset;
    if (B === undefined) return;
    layout.toPrimitive(u, 0, w);
    copyPart(normal, w, B, primitives, B);
    layout.toConserved(w, u, 0);
  }

  #isAdmissible(u: Float64Array): boolean {
    const { w } = this.#work;
    this.#sim.layout.toPrimitive(u, 0, w);
    return this.#positives.every((offset) => w[offset] > 0);
  }

  /** The speed at which the flow enters, as a share of the fastest wave's. */
  #inflow({ normal, sizes, waves }: OpenNode, u: Float64Array): number {
    const m = this.#momentumOffset;
    if (m === undefined) return waves!.count === sizes.length ? 1 : -1;
    return -along(normal, u, m) / sizes[m];
  }
}

/** The outward normal at each owned node of some faces. Where open sides meet, it is their mean. */
function openNormals(sim: Simulation, faces: readonly BoundaryFace[]): Map<number, Vector> {
  const around = facesByNode(sim.space, conditionFaces(sim, ({ kind, magnetic }) => kind === "open" && !magnetic));
  return new Map(
    ownedNodes(sim, faces).map((node) => [node, meanNormal(around.get(node)!) ?? around.get(node)![0].normal]),
  );
}

/** An open boundary: outgoing waves leave, and incoming ones come from the far field. */
export function outflow(options: OutflowOptions): Plugin {
  const allowed = { ...boundaryRules, values: valuesRule, farField: rules.oneOf("fixed", "interior") };
  checkOptions("outflow", options, allowed, ["on"]);
  const { values, farField } = options;
  if (farField === "interior" && values) {
    throw new InputError(
      'outflow: farField "interior" has no far field for "values" to set. Leave one of the two out.',
    );
  }
  return boundaryCondition({
    name: "outflow",
    kind: "open",
    on: options.on,
    // A mean over the interior states nothing that the initial state could contradict.
    suddenStart: options.suddenStart || farField === "interior",
    options,
    prepare(sim, faces, boundary) {
      const normals = openNormals(sim, faces);
      return farField === "interior" ? zeroGradient(sim, normals) : new OpenBoundary(sim, normals, boundary, values);
    },
  });
}
