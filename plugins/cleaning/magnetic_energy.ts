import {
  boundaryNodes,
  type Field,
  type Formula,
  formula,
  nodalNormals,
  reduceNumber,
  type Simulation,
} from "../../toolkit.ts";

/** The most energy that a projection takes from the gas at a node, as a share of its pressure. */
const DEEPEST_COOLING = 0.25;

/**
 * Lets the energy follow the change of the field in a projection. With r = B^2 / 2 - (B - grad phi)^2 / 2 at a node,
 *   E += -r + |r| (integral of r - what leaves through the boundary) / (integral of |r|).
 * At a fixed E the heat would change by all of r, which at low beta it cannot. This conserves too, and changes it less.
 */
export class EnergyMover {
  readonly #sim: Simulation;
  readonly #E: number;
  readonly #B: number;
  readonly #removed: Field;
  readonly #formulas: Record<"release" | "pay", Formula>;
  readonly #claims: Float64Array;
  readonly #boundary: Int32Array;
  readonly #normals: Float64Array;
  readonly #w: Float64Array;

  /** `E` and `B` are the offsets of the energy and the field, which will lose `removed`. Every rank must call it. */
  constructor(sim: Simulation, E: number, B: number, removed: Field) {
    const { state, operators } = sim, released = sim.field(1), claim = sim.field(1);
    this.#claims = claim.data.subarray(0, sim.space.owned);
    this.#sim = sim;
    this.#E = E;
    this.#B = B;
    this.#removed = removed;
    this.#formulas = {
      // The fall of B^2 / 2 at each node, and the node's claim to the net change.
      release: formula(
        operators,
        `released = dot(removed, B - 0.5 * removed)
        claim = weight > 0 ? abs(released) : 0
        net += weight * released
        claimed += weight * claim`,
        { B: state.components(B, removed.width), removed, weight: operators.weights, released, claim },
      ),
      pay: formula(operators, "E = E + (share * claim - released)", { E: state.component(E), released, claim }),
    };
    this.#boundary = boundaryNodes(sim.operators).filter((node) => node < sim.space.owned);
    this.#normals = nodalNormals(sim.operators, this.#boundary);
    this.#w = new Float64Array(sim.layout.width);
  }

  /**
   * Call it on every rank, before the gradient of `potential` is subtracted from the field. If that
   * would cool the gas too much, the gradient is shrunk.
   */
  move(potential: Field): void {
    const sim = this.#sim, { release, pay } = this.#formulas, outflow = this.#outflow(potential);
    const own = release(), totals = Float64Array.of(own.net, own.claimed);
    sim.comm.reduce(totals, "sum");
    let net = totals[0] - outflow;
    const claimed = net < 0 ? this.#capClaims() : totals[1];
    if (net < -claimed) {
      // The net change is concave in the share removed, and zero for none, so this share is affordable.
      const share = claimed / -net, claims = this.#claims.slice();
      this.#removed.combine([share, this.#removed]);
      net = reduceNumber(sim.comm, release().net, "sum") - share * outflow;
      this.#claims.set(claims);
      if (sim.comm.rank === 0) sim.count("projection: steps cut short to spare the gas");
    }
    pay({ share: claimed > 0 ? net / claimed : 0 });
  }

  /** The integral of phi B.n over the boundary. Only differences of phi mean anything, so its mean there is taken out. */
  #outflow({ data: phi }: Field): number {
    const { state: { data: u, stride }, space: { dimension: d, boundaries }, comm } = this.#sim;
    if (boundaries.length === 0) return 0;
    const sums = new Float64Array(4);
    this.#boundary.forEach((node, n) => {
      let flux = 0;
      for (let axis = 0; axis < d; axis++) flux += this.#normals[n * d + axis] * u[node * stride + this.#B + axis];
      sums[0] += flux * phi[node];
      sums[1] += flux;
      sums[2] += Math.abs(flux) * phi[node];
      sums[3] += Math.abs(flux);
    });
    comm.reduce(sums, "sum");
    return sums[3] > 0 ? sums[0] - sums[1] * sums[2] / sums[3] : 0;
  }

  /** Cuts each claim down to what the node's pressure can spare. Returns their integral. */
  #capClaims(): number {
    const { state: { data: u, stride }, operators: { weights }, system, comm } = this.#sim;
    const claims = this.#claims, w = this.#w, E = this.#E;
    let claimed = 0;
    for (let node = 0; node < claims.length; node++) {
      if (claims[node] === 0) continue;
      system.toPrimitive?.(u, node * stride, w);
      const pressure = system.toPrimitive ? w[E] : u[node * stride + E];
      claims[node] = Math.max(0, Math.min(claims[node], DEEPEST_COOLING * pressure));
      claimed += weights[node] * claims[node];
    }
    return reduceNumber(comm, claimed, "sum");
  }
}
