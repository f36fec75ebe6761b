import { cellResidual, type Field, type Hooks, type Simulation, transported } from "../../toolkit.ts";
import { splitChange } from "../physics/splitting.ts";
import { timeDerivative } from "./time_derivative.ts";

/** "projection" is the paper's smoothed L2 projection. "patch" is the mean over each node's sub-mesh patch. */
export type Smoothing = "projection" | "patch";

/** Measures how badly the solution fits its equations. Return its `save` and `restore` among the plugin's hooks. */
export interface ResidualMeter extends Required<Pick<Hooks, "save" | "restore">> {
  /** |dU/dt + div F - sources| of each component at the owned nodes. Call it once in every `beforeStep`. */
  measure(): Field;
  /** The field that `measure` fills. */
  readonly residual: Field;
}

const SMOOTHING_TOLERANCE = 0.01;
const SOURCE_TOLERANCE = 1e-4;

/** Prepares the step from the pointwise residual of fields like `like` to nodal values of its size. */
export function residualSmoother(
  sim: Simulation,
  like: Field,
  smoothing: Smoothing,
): (result: Field, rate: Field, flux: readonly Field[], hoop?: Field) => void {
  const { operators, space: { dimension, degree } } = sim, { cellVolumes, cellSizes, subMesh } = operators;
  const integrate = cellResidual(operators, like, smoothing === "patch" ? "sub-mesh" : "basis");
  if (smoothing === "patch") {
    const average = operators.diagonalMatrix(subMesh.mass.map((mass) => 1 / mass));
    return (result, rate, flux, hoop) => {
      integrate(result, rate, flux, hoop);
      average.multiply(result, result);
    };
  }
  const matrix = operators.assemble([
    ...operators.massTerms(),
    ...operators.stiffnessTerms(
      cellVolumes.map((volume, cell) => volume * cellSizes[cell] ** (2 / dimension) / degree),
    ),
  ]);
  const solver = operators.solverFor(matrix), load = sim.field(like.width);
  return (result, rate, flux, hoop) => {
    integrate(load, rate, flux, hoop);
    solver.solve(result, load, SMOOTHING_TOLERANCE);
  };
}

/** Prepares the residual of the run's equations, less that of any equilibrium. Call it in `setup`, once. */
export function residualMeter(sim: Simulation, smoothing: Smoothing = "patch"): ResidualMeter {
  const { state, equilibrium, operators: { massSolver }, space: { dimension } } = sim;
  const derivative = timeDerivative(sim, "state", state.width), smooth = residualSmoother(sim, state, smoothing);
  const residual = sim.field();
  return {
    residual,
    measure() {
      using rate = sim.borrow(), work = new DisposableStack();
      const less = (field: Field, steady?: Field, isOwn = false): Field => {
        if (!steady && !isOwn) return field;
        const difference = work.use(sim.borrow());
        difference.combine([1, field], ...steady ? [[-1, steady] as const] : []);
        return difference;
      };
      const all = transported(sim).map((field, k) => less(field, equilibrium?.flux[k])), loads = sim.hooksOf("addLoad");
      const flux = all.slice(0, dimension), hoop = all.at(dimension), split = splitChange(sim);
      const before = less(sim.previous, equilibrium?.state, split !== undefined);
      if (split) derivative.leaveOut(split, before);
      const hasHistory = derivative.measure(rate, sim.departure(), before, flux, hoop);
      if (loads.length > 0 && hasHistory) {
        using sources = sim.borrow();
        if (equilibrium) residual.combine([-1, equilibrium.sources]);
        else residual.clear();
        for (const { call } of loads) call(residual, sim.time);
        massSolver.solve(sources, residual, SOURCE_TOLERANCE);
        rate.combine([1, rate], [-1, sources]);
      }
      smooth(residual, rate, flux, hoop);
      return residual;
    },
    save: derivative.save,
    restore: derivative.restore,
  };
}
