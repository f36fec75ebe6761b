import {
  EdgeCutter,
  EdgeGraph,
  EdgeRegion,
  EdgeTransfers,
  type Field,
  IndexSet,
  reduceNumber,
  type Simulation,
  type Transfer,
} from "../../toolkit.ts";
import { AnchorSources, type Sources } from "./anchor_sources.ts";
import type { LocalBounds } from "./bounds.ts";
import { CutChoice } from "./cut_choice.ts";
import { FirstOrderScheme } from "./first_order.ts";

/** After this many regions, each new one holds the one before. It can then only grow, so the regions come to an end. */
const SEPARATE_REGIONS = 3;

/**
 * Flux-corrected transport over a whole step. The first-order scheme runs round the nodes that are out of bounds, and
 * they cut their edges towards it. That moves their neighbours, which are checked in turn. Any that have left their
 * bounds outside the region get a region of their own.
 */
export class Fallback {
  /** The owned nodes that have been out of bounds in this step. */
  readonly limited: IndexSet;
  readonly #sim: Simulation;
  readonly #bounds: LocalBounds;
  readonly #region: EdgeRegion;
  readonly #firstOrder: FirstOrderScheme;
  readonly #highOrder: EdgeTransfers;
  readonly #cutter: EdgeCutter;
  readonly #choice: CutChoice;
  readonly #result: Field;
  readonly #sources: AnchorSources;
  /** Where the unknowns of a cleaning plugin lie, and room for their values. */
  readonly #potentials: { offset: number; kept: Float64Array }[];
  readonly #sets: Record<"seeds" | "suspects" | "changed" | "guilty" | "beyond", IndexSet>;

  /** Prepares to limit `result`. Every rank must call it. */
  constructor(sim: Simulation, bounds: LocalBounds, result: Field) {
    const graph = new EdgeGraph(sim.operators), nodes = (): IndexSet => new IndexSet(sim.space.total);
    this.#sim = sim;
    this.#bounds = bounds;
    this.#region = new EdgeRegion(sim.operators, graph);
    this.#firstOrder = new FirstOrderScheme(sim, this.#region, bounds.quantities);
    this.#highOrder = new EdgeTransfers(sim.operators, graph, sim.state);
    const { transfers } = this.#firstOrder;
    const cutter = this.#cutter = new EdgeCutter(
      sim.operators,
      this.#region,
      this.#highOrder,
      transfers,
      result,
      sim.state,
    );
    this.#choice = new CutChoice(sim, bounds, this.#region, cutter);
    this.#result = result;
    this.#sources = new AnchorSources(sim, bounds.quantities);
    this.limited = nodes();
    this.#potentials = sim.plugins.flatMap(({ role, unknowns = [] }) => role === "cleaning" ? unknowns : [])
      .map(({ name }) => ({ offset: sim.layout.require(name).offset, kept: new Float64Array(sim.space.owned) }));
    this.#sets = { seeds: nodes(), suspects: cutter.moved, changed: nodes(), guilty: cutter.nodes, beyond: nodes() };
  }

  /**
   * Brings the owned nodes of the result that are `outside` their bounds within them, unless the first-order scheme
   * fails. `sim.state` is work space. Every rank must call it.
   */
  limit(outside: IndexSet, transfers: readonly Transfer[], sources?: Sources): void {
    const sim = this.#sim, result = this.#result, { suspects, changed } = this.#sets, { data: u, stride } = result;
    this.#highOrder.begin(transfers);
    this.#sources.begin(sources);
    for (const set of [this.limited, suspects, changed]) set.clear();
    suspects.addAll(outside);
    // The first-order scheme has no cleaning waves, so their potentials keep the high-order values.
    for (const { offset, kept } of this.#potentials) {
      for (let i = 0; i < kept.length; i++) kept[i] = u[i * stride + offset];
    }
    sim.state.copy(sim.previous);
    this.#limitByRegions(result);
    for (const { offset, kept } of this.#potentials) for (const i of changed.list()) u[i * stride + offset] = kept[i];
    this.#bounds.examineAgain(result, changed.list(), outside);
  }

  #limitByRegions({ data: u, stride }: Field): void {
    const { seeds, suspects, beyond } = this.#sets;
    for (let regions = 0; reduceNumber(this.#sim.comm, suspects.size, "sum") > 0; regions++) {
      if (regions <= SEPARATE_REGIONS) seeds.clear();
      seeds.addAll(suspects);
      this.#region.surround(seeds);
      if (!this.#firstOrder.advance()) return;
      this.#takeAnchors();
      this.#choice.begin();
      while (this.#sweep(u));
      for (const node of beyond.list()) if (!this.#bounds.holds(node, u, node * stride)) suspects.add(node);
      beyond.clear();
    }
  }

  /** Adds the sources to the first-order result, and widens the bounds to hold it. */
  #takeAnchors(): void {
    const { data: u, stride } = this.#sim.state, { inside, graph } = this.#region;
    const { start, neighbours } = graph.patches, bounds = this.#bounds, { quantities } = bounds;
    for (let n = 0; n < inside.size; n++) {
      const node = inside.members[n];
      this.#sources.addAt(node, this.#firstOrder.lacking);
      const values = quantities.of(u, node * stride);
      if (!quantities.areAdmissible(values, 0)) continue;
      bounds.allow(neighbours, start[node], start[node + 1], values);
    }
  }

  /** Cuts at the suspects that are out of bounds, and makes suspects of the nodes moved. False if there were none. */
  #sweep(u: Float64Array): boolean {
    const { state: { data: anchors, stride }, comm } = this.#sim, { suspects, guilty, beyond } = this.#sets;
    const bounds = this.#bounds, { quantities } = bounds, { inside, weights } = this.#region;
    for (let n = 0; n < suspects.size; n++) {
      const node = suspects.members[n], at = node * stride;
      this.#sets.changed.add(node);
      if (!inside.has(node)) beyond.add(node);
      if (!inside.has(node) || this.#choice.isSpent(node) || bounds.holds(node, u, at)) continue;
      // A source can make the anchor inadmissible. A result that is admissible is then the better of the two.
      if (!quantities.isAdmissible(anchors, at) && quantities.isAdmissible(u, at)) continue;
      this.limited.add(node);
      if (weights[node] !== 0) guilty.add(node);
      else {
        // The node holds no part of any integral, so it can go towards its anchor alone.
        const reach = bounds.reach(node, anchors, at, u, at);
        for (let c = at; c < at + stride; c++) u[c] = anchors[c] + reach * (u[c] - anchors[c]);
      }
    }
    suspects.clear();
    if (reduceNumber(comm, guilty.size, "sum") === 0) return false;
    this.#choice.choose(u);
    this.#cutter.cut();
    return true;
  }
}
