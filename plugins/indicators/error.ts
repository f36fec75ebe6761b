import {
  checkOptions,
  type Field,
  formula,
  type Hooks,
  interpolationErrors,
  type Plugin,
  reduceNumber,
  rules,
  type Simulation,
} from "../../toolkit.ts";
import { byVariable, judgedSlots } from "../viscosity/variation.ts";
import { ErrorBudget } from "./error_budget.ts";
import { borrowDeparture, scaleMeter, takePrimitives } from "./scales.ts";

/** Options of {@linkcode errorIndicator}. */
export interface ErrorIndicatorOptions {
  /**
   * What the coarser cells may add to the estimated error of the finest uniform mesh, as a share of it. The margins round
   * the marks take most of that back. The default is 0.3.
   */
  excess?: number;
}

const EXCESS = 0.3;
/** A density or pressure with a larger relative error is not resolved, however little gas there is. */
const UNRESOLVED = 0.17;
/** A smaller error is round-off. */
const NEGLIGIBLE = 1e-11;
/**
 * A mesh with this share of the finest one's nodes saves less than its changes cost, so all of it is refined, for as
 * long as the marks alone take the second share.
 */
const NEARLY_ALL = 0.65;
const WIDESPREAD = 0.25;

/** The nodes of the finest uniform mesh. Every rank must call it. */
function finestNodes(
  { space: { dimension }, scenario: { adapt = 0 }, comm }: Simulation,
  levels: Float64Array,
): number {
  let sum = 0;
  for (let node = 0; node < levels.length; node++) sum += Math.exp(Math.LN2 * dimension * (adapt - levels[node]));
  return reduceNumber(comm, sum, "sum");
}

// Overall, each variable counts by its scale in the domain. Locally, a positive one counts by its own value.
const COMBINED = `
  overall = sqrt(sum(sum(squares) * weight))
  size = sqrt(ofPositive)
  local = max(0, largest(size > 0 ? size / (size + abs(positive)) : 0))`;

/** Prepares to set two scalars to the estimated errors at the owned nodes. Every rank must call the result. */
function errorMeter(sim: Simulation): (overall: Field, local: Field) => void {
  const slots = judgedSlots(sim), positives = slots.filter(({ positive }) => positive);
  const measureScales = scaleMeter(sim, slots), combine = formula(sim.operators, COMBINED, {});
  return (overall, local) => {
    using primitives = sim.borrow(), squares = sim.borrow();
    takePrimitives(sim, primitives, sim.state);
    using departure = borrowDeparture(sim, primitives);
    interpolationErrors(sim.operators, squares, departure);
    combine({
      ...{ overall, local, squares: byVariable(squares, slots) },
      // A variable that is too small to square counts as absent.
      weight: measureScales(primitives).map((scale) => scale > 1e-150 ? scale ** -2 : 0),
      positive: positives.map(({ offset }) => primitives.component(offset)),
      ofPositive: positives.map(({ offset }) => squares.component(offset)),
    });
  };
}

function errorHooks(sim: Simulation, excess: number): Hooks {
  const { space: { degree, owned, whole }, scenario: { adapt: finest = 0, maxNodes = Infinity } } = sim;
  const measure = errorMeter(sim);
  return {
    indicate(wanted, present) {
      using first = sim.borrow(1), second = sim.borrow(1);
      measure(first, second);
      const { data: overall } = first, { data: local } = second, budget = new ErrorBudget(sim);
      for (let node = 0; node < owned; node++) {
        wanted[node] = overall[node] > NEGLIGIBLE ? budget.add(node, overall[node], present[node]) : -Infinity;
      }
      const { offset, share } = budget.settle(excess);
      const isFull = whole.nodes > NEARLY_ALL * finestNodes(sim, present) && share > WIDESPREAD &&
        maxNodes === Infinity;
      const least = isFull ? finest : -Infinity;
      for (let node = 0; node < owned; node++) {
        // An error e is e 2^(-(p + 1) n) after n more halvings.
        const resolving = local[node] > NEGLIGIBLE
          ? present[node] + Math.log2(local[node] / UNRESOLVED) / (degree + 1)
          : 0;
        wanted[node] = Math.max(wanted[node] + offset, resolving, least);
      }
    },
  };
}

/**
 * The default indicator. It estimates the error of interpolating the solution, and asks for the fewest nodes that bring
 * its integral near that of the finest uniform mesh. So it needs no threshold, and follows jumps and smooth features alike.
 */
export function errorIndicator(options: ErrorIndicatorOptions = {}): Plugin {
  checkOptions("error", options, { excess: rules.positive });
  const { excess = EXCESS } = options;
  return { name: "error", role: "indicator", options: { excess }, setup: (sim) => errorHooks(sim, excess) };
}
