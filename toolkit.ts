/**
 * What a plugin is made from. The built-in ones import nothing else, and "alfven" exports all of it.
 *
 * @module
 */

// What a plugin declares and sees
export type { Bounds, Equilibrium, Plugin, ScenarioDefinition, Simulation, Stability } from "./core/plugin.ts";
export type { CarryRule, Hooks, Remeshing, Schedule } from "./core/hooks.ts";
export type { Role } from "./core/roles.ts";
export type { System, Unknown, Variable } from "./core/system.ts";
export type { Layout, Slot, Values } from "./core/layout.ts";
export type { Summary } from "./core/summary.ts";
export type { Communicator, Reduction } from "./numerics/parallel/communicator.ts";

// Options and errors
export { checkOptions, quote, type Rule, rules } from "./numerics/support/options.ts";
export { scheduleRules } from "./core/schedule.ts";
export { describePlace, InputError, messageOf, RunError, unknownName } from "./numerics/support/errors.ts";
export { pluginError } from "./core/dispatcher.ts";

// Fields and matrices
export type { Column, Field, Term } from "./numerics/linalg/field.ts";
export { type Formula, formula, type Operand } from "./numerics/fem/formula.ts";
export { type Component, type Matrix, multiplyComponents, multiplySum } from "./numerics/linalg/matrix.ts";
export type { Pattern } from "./numerics/linalg/pattern.ts";
export type { ChebyshevSolver } from "./numerics/linalg/chebyshev.ts";
export type { CorrectedMass } from "./numerics/fem/corrected_mass.ts";
export { PoissonSolver } from "./numerics/fem/poisson.ts";
export { denseMatrix, invert } from "./numerics/linalg/dense.ts";

// Geometry and quadrature
export type { Dimension, Point, PointInTime } from "./numerics/mesh/mesh.ts";
export type { Space } from "./numerics/fem/space.ts";
export type { Element } from "./numerics/fem/element.ts";
export type { Operators } from "./numerics/fem/operators.ts";
export type { CellTerm, OwnMatrices } from "./numerics/fem/assembler.ts";
export type { SubMesh } from "./numerics/fem/sub_mesh.ts";
export type { Patches } from "./numerics/fem/patches.ts";
export { forEachPoint, placeIn, type QuadraturePoint } from "./numerics/fem/geometry.ts";
export { simplexGeometry } from "./numerics/mesh/simplex.ts";
export { GradientForm, type GradientTerm } from "./numerics/fem/gradient_form.ts";
export type { FluxPoints, Vectors } from "./numerics/fem/uneven_points.ts";
export { averageInCells } from "./numerics/fem/cell_means.ts";
export { interpolationErrors } from "./numerics/fem/interpolation_error.ts";
export { initialValuesAt } from "./core/initial_state.ts";

// Boundaries
export type { FaceGroup } from "./numerics/mesh/topology.ts";
export type { NodalFace } from "./numerics/fem/curved_faces.ts";
export type { BoundaryChoice, BoundaryFace } from "./numerics/fem/boundary.ts";
export { boundaryFaces, boundaryNodes, chosenGroups, nodalNormals } from "./numerics/fem/boundary.ts";
export { type Entries, NearNodes } from "./numerics/fem/near_nodes.ts";

// Totals and samples
export { reduceNumber } from "./numerics/parallel/collectives.ts";
export { bearableDecay, decayReach, defaultCfl, endOfStep, stabilityAmong } from "./core/step_size.ts";
export { firstPlace, integrate, sampler } from "./core/measure.ts";
export { type Statistics, statisticsMeter } from "./numerics/fem/statistics.ts";

// Stabilisation
export { transported } from "./core/stages.ts";
export type { ViscousForm } from "./numerics/fem/viscous_form.ts";
export { type CellResidual, cellResidual, type Sampling } from "./numerics/fem/cell_residual.ts";
export { JumpDamper } from "./numerics/fem/gradient_jumps.ts";
export type { Correction, Transfer } from "./numerics/fem/transfer.ts";
export { type TransferTerms, transferTerms } from "./numerics/fem/transfer_terms.ts";
export type { Graph } from "./numerics/fem/graph.ts";
export { EdgeGraph } from "./numerics/fem/edge_graph.ts";
export { EdgeRegion } from "./numerics/fem/edge_region.ts";
export { EdgeCutter } from "./numerics/fem/edge_cutter.ts";
export { EdgeTransfers } from "./numerics/fem/edge_transfers.ts";
export { EdgeFluxes } from "./numerics/fem/edge_fluxes.ts";
export { IndexSet } from "./numerics/support/index_set.ts";

// Snapshots and pictures
export { componentName, type Snapshot, type SnapshotField, type SnapshotMesh } from "./numerics/fem/snapshot.ts";
export { fieldPicture, type PictureOptions, pictureRules } from "./view/figures/field_picture.ts";
export { scalarNames } from "./view/derived/fields.ts";
export { reportEntry, reportPage } from "./view/report/record.ts";
export { xmlText } from "./view/xml.ts";
