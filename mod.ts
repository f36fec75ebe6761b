/**
 * Magnetohydrodynamics with continuous finite elements and a nodal residual viscosity.
 *
 * @module
 */

// Scenarios
export { defineScenario } from "./core/scenario.ts";
export type { Scenario, ScenarioParameters, StateOf } from "./core/scenario.ts";
export { noise } from "./numerics/support/noise.ts";

// Meshes
export { box, interval, rectangle, strip } from "./numerics/mesh/structured.ts";
export type { BoxOptions, Extent, IntervalOptions, RectangleOptions } from "./numerics/mesh/structured.ts";
export { unstructuredRectangle } from "./numerics/mesh/unstructured.ts";
export type { Hole, RefinedBox, UnstructuredRectangleOptions } from "./numerics/mesh/unstructured.ts";
export { annulus, type AnnulusOptions, disc, type DiscOptions } from "./numerics/mesh/round.ts";
export { mapped } from "./numerics/mesh/mapped.ts";
export { gmshFile } from "./numerics/mesh/gmsh/gmsh_file.ts";
export type { BoundaryGroup, Mesh, MeshRequest, MeshSource, PlaceMap } from "./numerics/mesh/mesh.ts";

// Equations
export { idealMhd, type MhdState } from "./plugins/equations/ideal_mhd.ts";
export { isothermalMhd, type IsothermalOptions, type IsothermalState } from "./plugins/equations/isothermal_mhd.ts";
export { heldStill } from "./plugins/equations/held_still.ts";
export { compressibleEuler } from "./plugins/equations/compressible_euler.ts";
export type { GasOptions, GasState } from "./plugins/equations/gas.ts";
export { scalarLaw, type ScalarLawOptions, type ScalarState } from "./plugins/equations/scalar_law.ts";

// Physics
export { resistivity, shearViscosity } from "./plugins/physics/dissipation.ts";
export type { ResistivityOptions, ShearViscosityOptions } from "./plugins/physics/dissipation.ts";
export { conduction, type ConductionOptions } from "./plugins/physics/conduction.ts";
export { hall, type HallOptions } from "./plugins/physics/hall.ts";
export type { Stepping } from "./plugins/physics/splitting.ts";
export { gravity, type GravityOptions } from "./plugins/physics/gravity.ts";
export { passiveScalar, type PassiveScalarOptions } from "./plugins/physics/passive_scalar.ts";
export { sourceTerm, type SourceTermOptions } from "./plugins/physics/source_term.ts";

// Boundaries
export { dirichlet, type DirichletOptions } from "./plugins/boundary/dirichlet.ts";
export { slipWall } from "./plugins/boundary/slip_wall.ts";
export { outflow, type OutflowOptions } from "./plugins/boundary/outflow.ts";
export {
  conductingWall,
  type ConductingWallOptions,
  fixedField,
  type FixedFieldOptions,
} from "./plugins/boundary/magnetic.ts";
export type { BoundaryValues } from "./plugins/boundary/values.ts";

// Viscosities
export { type ResidualOptions, residualViscosity } from "./plugins/viscosity/residual.ts";
export { type FirstOrderOptions, firstOrderViscosity } from "./plugins/viscosity/first_order.ts";
export { entropyViscosity } from "./plugins/viscosity/entropy.ts";
export { classicResidualViscosity } from "./plugins/viscosity/classic_residual.ts";
export type { ClassicOptions } from "./plugins/viscosity/classic_form.ts";

// Cleaning, the limiter, and leaving a role empty
export { projectionCleaning, type ProjectionOptions } from "./plugins/cleaning/projection.ts";
export { glmCleaning, type GlmOptions } from "./plugins/cleaning/glm.ts";
export { powellCleaning } from "./plugins/cleaning/powell.ts";
export { positivityLimiter } from "./plugins/limiter/positivity.ts";
export { none } from "./plugins/none.ts";

// Integrators
export { forwardEuler, rk4, rk46, ssprk3, ssprk54 } from "./plugins/integrators/methods.ts";
export { type IntegratorOptions, rungeKutta, type RungeKuttaOptions } from "./plugins/integrators/runge_kutta.ts";
export type { Tableau } from "./plugins/integrators/tableau.ts";

// Where an adaptive mesh is refined
export { errorIndicator, type ErrorIndicatorOptions } from "./plugins/indicators/error.ts";
export { jumpIndicator, type JumpOptions } from "./plugins/indicators/jump.ts";
export { refinedRegion, type RegionOptions } from "./plugins/indicators/region.ts";

// Output
export { vtpWriter, type VtuOptions, vtuWriter } from "./plugins/output/vtk_writers.ts";
export { type PngOptions, pngWriter } from "./plugins/output/png_writer.ts";
export { historyWriter } from "./plugins/output/history_writer.ts";
export { reportWriter } from "./plugins/output/report_writer.ts";
export type { SeriesOptions } from "./plugins/output/series.ts";

// Running from code
export { run, type RunResult, type Solution } from "./driver/run.ts";
export { compare, converge } from "./driver/studies.ts";
export type { ComparedVariant, CompareOptions, Comparison } from "./driver/compare.ts";
export type { Convergence, ConvergenceRow, ConvergeOptions } from "./driver/converge.ts";
export type { StudyOptions, StudyRun } from "./driver/study/result.ts";
export type { MethodOptions, PluginChoice, RunOptions, ScenarioChoice } from "./driver/options.ts";
export type { Configuration, ErrorNorms, PluginRecord, Status } from "./core/summary.ts";

// Writing plugins
export * from "./toolkit.ts";
export { type ResidualMeter, residualMeter, type Smoothing } from "./plugins/viscosity/residual_meter.ts";
export { boundaryCondition, type ConditionDefinition } from "./plugins/boundary/boundary_condition.ts";
export type { BoundaryPoint, Constrain, Constraint } from "./plugins/boundary/constraint.ts";
export type { BoundaryOptions, Condition, ConditionType, Held, Slide } from "./plugins/boundary/condition.ts";
export { conditionFaces } from "./plugins/boundary/condition.ts";
export { gradientFlux } from "./plugins/physics/gradient/gradient_flux.ts";
export type { ByName, Coefficient, GradientLaw } from "./plugins/physics/gradient/law.ts";
export { cross, curl, setElectricField } from "./plugins/physics/gradient/vectors.ts";
export { type GrowingFile, growingFile } from "./plugins/output/growing_file.ts";
export { fileSeries, type Series } from "./plugins/output/series.ts";
export type { SeriesEntry } from "./plugins/output/vtk/collections.ts";
