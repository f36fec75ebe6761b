/**
 * Magnetohydrodynamics with continuous finite elements and a nodal residual viscosity.
 *
 * @module
 */

// Scenarios
export { defineScenario } from "./core/scenario.ts";
export type { Point, PointInTime, Scenario, ScenarioDefinition, ScenarioParameters, StateOf } from "./core/scenario.ts";
export type { Values } from "./core/layout.ts";
export { noise } from "./numerics/support/noise.ts";

// Meshes
export { box, interval, rectangle, strip } from "./numerics/mesh/structured.ts";
export type { BoxOptions, Extent, IntervalOptions, RectangleOptions } from "./numerics/mesh/structured.ts";
export { unstructuredRectangle } from "./numerics/mesh/unstructured.ts";
export type { Hole, RefinedBox, UnstructuredRectangleOptions } from "./numerics/mesh/unstructured.ts";
export { gmshFile } from "./numerics/mesh/gmsh/gmsh_file.ts";
export type { BoundaryGroup, Dimension, Mesh, MeshRequest, MeshSource } from "./numerics/mesh/mesh.ts";

// Equations
export { idealMhd, type MhdState } from "./plugins/equations/ideal_mhd.ts";
export { compressibleEuler } from "./plugins/equations/compressible_euler.ts";
export type { GasOptions, GasState } from "./plugins/equations/gas.ts";
export { scalarLaw, type ScalarLawOptions, type ScalarState } from "./plugins/equations/scalar_law.ts";

// Physics
export { resistivity, shearViscosity } from "./plugins/physics/dissipation.ts";
export type { ResistivityOptions, ShearViscosityOptions } from "./plugins/physics/dissipation.ts";
export { gravity, type GravityOptions } from "./plugins/physics/gravity.ts";
export { passiveScalar } from "./plugins/physics/passive_scalar.ts";
export { sourceTerm, type SourceTermOptions } from "./plugins/physics/source_term.ts";

// Boundaries
export { dirichlet, type DirichletOptions } from "./plugins/boundary/dirichlet.ts";
export { slipWall } from "./plugins/boundary/slip_wall.ts";
export { outflow, type OutflowOptions } from "./plugins/boundary/outflow.ts";
export { conductingWall, fixedField, type FixedFieldOptions } from "./plugins/boundary/magnetic.ts";
export type { BoundaryOptions } from "./plugins/boundary/condition.ts";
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
export { forwardEuler, rk4, ssprk3, ssprk54 } from "./plugins/integrators/methods.ts";
export { type IntegratorOptions, rungeKutta, type RungeKuttaOptions } from "./plugins/integrators/runge_kutta.ts";
export type { Tableau } from "./plugins/integrators/tableau.ts";

// Output
export { vtpWriter, type VtuOptions, vtuWriter } from "./plugins/output/vtk_writers.ts";
export { type PngOptions, pngWriter } from "./plugins/output/png_writer.ts";
export { historyWriter } from "./plugins/output/history_writer.ts";
export { reportWriter } from "./plugins/output/report_writer.ts";
export type { SeriesOptions } from "./plugins/output/series.ts";
export type { PictureOptions } from "./view/figures/field_picture.ts";

// Running from code
export { run, type RunResult, type Solution } from "./driver/run.ts";
export { compare, type ComparedVariant, type CompareOptions, type Comparison } from "./driver/compare.ts";
export { converge, type Convergence, type ConvergenceRow, type ConvergeOptions } from "./driver/converge.ts";
export type { StudyOptions, StudyRun } from "./driver/study/result.ts";
export type { MethodOptions, PluginChoice, RunOptions, ScenarioChoice } from "./driver/options.ts";
export type { Configuration, ErrorNorms, PluginRecord, Status, Summary } from "./core/summary.ts";
export { InputError, RunError } from "./numerics/support/errors.ts";

// Writing plugins
export type { Hooks, Plugin, Role, Schedule, Stability } from "./core/plugin.ts";
export type { System, Unknown, Variable } from "./core/system.ts";
export type { Simulation } from "./core/simulation.ts";
export type { Layout, Slot } from "./core/layout.ts";
export type { Snapshot, SnapshotField, SnapshotMesh } from "./numerics/fem/snapshot.ts";
export type { Space } from "./numerics/fem/space.ts";
export type { Element } from "./numerics/fem/element.ts";
export type { Operators } from "./numerics/fem/operators.ts";
export type { CellTerm } from "./numerics/fem/assembler.ts";
export type { Correction, Transfer } from "./numerics/fem/transfer.ts";
export type { SubMesh } from "./numerics/fem/sub_mesh.ts";
export type { Field, Term } from "./numerics/linalg/field.ts";
export type { Matrix } from "./numerics/linalg/matrix.ts";
export type { Pattern } from "./numerics/linalg/pattern.ts";
export type { ChebyshevSolver } from "./numerics/linalg/chebyshev.ts";
export type { Communicator, Reduction } from "./numerics/parallel/communicator.ts";
export { type BoundaryChoice, type BoundaryFace, boundaryFaces } from "./numerics/fem/boundary.ts";
export { PoissonSolver } from "./numerics/fem/poisson.ts";
export { checkOptions, type Rule, rules } from "./numerics/support/options.ts";
export { type ResidualMeter, residualMeter, type Smoothing } from "./plugins/viscosity/residual_meter.ts";
