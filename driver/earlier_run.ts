// Starts a run from the last state of another, which may have had any mesh, degree and method.
import { interpolateGiven } from "../core/initial_state.ts";
import type { RankSimulation } from "../core/simulation.ts";
import { MeshTransfer } from "../numerics/fem/mesh_transfer.ts";
import { Field } from "../numerics/linalg/field.ts";
import { InputError } from "../numerics/support/errors.ts";
import type { EarlierState } from "./checkpoint/earlier_state.ts";
import { keepingSigns, restoreTotals } from "./remesh.ts";

/** Refuses a state that cannot be this run's, and says what is odd about one that can. */
function check(
  sim: RankSimulation,
  { variables, configuration, operators: { space } }: EarlierState,
  notice: (text: string) => void,
): void {
  const shapeOf = ({ dimension, isAxisymmetric }: typeof space): string => isAxisymmetric ? "r-z" : `${dimension}D`;
  if (shapeOf(space) !== shapeOf(sim.space)) {
    throw new InputError(
      `The earlier run is in ${shapeOf(space)}, and this one in ${shapeOf(sim.space)}. --from needs the same domain.`,
    );
  }
  for (const { name, components, added, per } of sim.layout.slots) {
    const stored = variables.find((variable) => variable.name === name)?.components;
    if (stored === undefined && !added || stored! > components) {
      const has = stored ? `${stored} components of ${name}, and this one only ${components}` : `no variable ${name}`;
      throw new InputError(`The earlier run has ${has}. Give this one equations like its own.`);
    }
    if (!stored && per) notice(`The earlier run has no ${name}, which starts as the scenario gives it.`);
  }
  const unused = variables.filter(({ name }) => !sim.layout.slots.some((slot) => slot.name === name));
  if (unused.length > 0) {
    notice(`This run has no use for the earlier one's ${unused.map(({ name }) => name).join(", ")}.`);
  }
  const [then, now] = [configuration.plugins, sim.plugins].map((all) => all.find(({ role }) => role === "equations")!);
  const [before, after] = [then, now].map(({ options }) => (options as { gamma?: number } | undefined)?.gamma);
  if (before && after && before !== after) {
    sim.warn(`The earlier run had gamma = ${before}. Its energy is carried over, so the pressure changes.`);
  }
}

/** The earlier state on its own mesh, with this run's variables. Those that it lacks are zero. */
function rearranged({ layout }: RankSimulation, { variables, operators, state }: EarlierState): Field {
  const result = new Field(operators.nodes, layout.width);
  let first = 0;
  for (const { name, components } of variables) {
    const offset = layout.slots.find((slot) => slot.name === name)?.offset;
    for (let node = 0; offset !== undefined && node < operators.space.total; node++) {
      for (let c = 0; c < components; c++) result.view.set(node, offset + c, state.view.get(node, first + c));
    }
    first += components;
  }
  return result;
}

/** This run's equilibrium at the earlier one's nodes. */
function earlierEquilibrium(sim: RankSimulation, { operators: { nodes, space } }: EarlierState): Field {
  const field = new Field(nodes, sim.layout.width);
  interpolateGiven(sim, field, "equilibrium", space);
  return field;
}

/** Gives the unknowns that the earlier run lacked the values of the scenario's initial state. */
function fillLacking(sim: RankSimulation, { variables }: EarlierState): void {
  const lacking = sim.layout.slots.filter(({ name }) => !variables.some((variable) => variable.name === name));
  if (lacking.length === 0) return;
  using given = sim.borrow();
  const { view: state } = sim.state, { view: initial } = given;
  interpolateGiven(sim, given, "initial");
  for (const { offset, components, per } of lacking) {
    const density = per === undefined ? undefined : sim.layout.require(per).offset;
    for (let node = 0; node < sim.space.total; node++) {
      const factor = density === undefined ? 1 : state.get(node, density) / initial.get(node, density);
      for (let c = offset; c < offset + components; c++) state.set(node, c, factor * initial.get(node, c));
    }
  }
}

/**
 * Prepares to give a new simulation that state and its time, with the same totals. Of an equilibrium only the departure
 * is carried. An adaptive run tries several meshes. Every rank must call the result.
 */
export function starterFrom(earlier: EarlierState, notice: (text: string) => void): (sim: RankSimulation) => void {
  let sources: { state: Field; steady?: Field } | undefined;
  return (sim) => {
    check(sim, earlier, sources ? () => {} : notice);
    sources ??= { state: rearranged(sim, earlier), steady: sim.equilibrium && earlierEquilibrium(sim, earlier) };
    const transfer = new MeshTransfer(earlier.operators, sim.operators);
    function carry(field: Field, source: Field): void {
      const onMixed = (): void =>
        void (field === sim.state && sim.count("change of mesh: nodes mixed to stay positive"));
      transfer.interpolate(field, source, keepingSigns(sim, onMixed));
      restoreTotals(earlier, sim, field, source);
    }
    carry(sim.state, sources.state);
    if (sources.steady) {
      using carried = sim.borrow();
      carry(carried, sources.steady);
      sim.state.combine([1, sim.state], [-1, carried], [1, sim.equilibrium!.state]);
    }
    fillLacking(sim, earlier);
    sim.time = earlier.time;
    sim.stateChanged();
  };
}
