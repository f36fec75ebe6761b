import type { Slot } from "../../core/layout.ts";
import { reduceNumber } from "../../numerics/parallel/collectives.ts";
import type { Hooks } from "../../core/plugin.ts";
import type { Point } from "../../core/scenario.ts";
import type { Simulation } from "../../core/simulation.ts";
import { cellSamples, faceSamples, placeIn } from "./cell_samples.ts";
import { diffusionKernel, type FluxLaw } from "./diffusion_kernel.ts";
import { type HeldFace, heldFaces } from "./held_faces.ts";
import { laplacianBound } from "./laplacian_bound.ts";
import { neededVariable } from "./requirements.ts";

/** The diffusion of a vector, whose lost energy stays in the total. */
export interface Diffusion extends FluxLaw {
  /** The conserved vector that changes. */
  readonly vector: Slot;
  /** The scalar to divide it by before its gradient is taken, if any. */
  readonly per?: Slot;
  /** The factor c of the flux. */
  coefficient(point: Point): number;
}

/** How much faster than the Laplacian a law can dissipate. */
function overLaplacian(sim: Simulation, { transpose, trace }: FluxLaw, coefficients: Float64Array): number {
  const { dimension, boundaries } = sim.space, highest = coefficients.reduce((a, b) => Math.max(a, b), 0);
  const everywhere = reduceNumber(sim.comm, highest, "max");
  const varies = reduceNumber(sim.comm, Number(coefficients.some((c) => c !== everywhere)), "max") > 0;
  // Where it can be integrated by parts, the transposed gradient acts as the divergence does.
  const integrates = dimension === 1 || !varies && boundaries.length === 0;
  return 1 + (integrates ? Math.max(0, transpose + trace) : Math.abs(transpose));
}

/** Prepares a bound on the fastest decay, from the `coefficients` at each cell's samples. */
function decayBound(sim: Simulation, law: Diffusion, coefficients: Float64Array): () => number {
  const { space: { owned, total, cellCount, cellNodes, element: { size } }, state: { data: u, stride } } = sim;
  const { per } = law, factor = overLaplacian(sim, law, coefficients);
  const bound = laplacianBound(sim), count = coefficients.length / cellCount, rates = new Float64Array(total);
  for (let cell = 0; cell < cellCount; cell++) {
    const rate = factor * bound(cell) * Math.max(...coefficients.subarray(cell * count, (cell + 1) * count));
    for (const node of cellNodes.subarray(cell * size, (cell + 1) * size)) rates[node] = Math.max(rates[node], rate);
  }
  return () => {
    let fastest = 0;
    for (let i = 0; i < owned; i++) fastest = Math.max(fastest, per ? rates[i] / u[i * stride + per.offset] : rates[i]);
    return reduceNumber(sim.comm, fastest, "max");
  };
}

/** A face as the kernel takes it. A wall holds the normal part of the vector at zero, so it does no work. */
function frameOf({ normal, held }: HeldFace, components: number): number[] {
  const isWall = held.length === 0, axes = Array.from({ length: components }, (_, c) => c);
  const keeps = (i: number, k: number): number =>
    isWall ? (normal[i] ?? 0) * (normal[k] ?? 0) : Number(i === k && held.includes(i));
  return [isWall ? 0 : 1, ...normal, ...axes.flatMap((i) => axes.map((k) => keeps(i, k)))];
}

/** The Galerkin form of a diffusion, and its limit on the step. */
export function diffusionHooks(sim: Simulation, law: Diffusion): Hooks {
  const { space, state, operators: { nodes: { heap }, cellVolumes, cellGradients } } = sim;
  const { dimension, cellCount, cellNodes, element: { size } } = space, { offset, components } = law.vector;
  const rows = [...Array.from({ length: components }, (_, c) => offset + c), neededVariable(sim, "E").offset];
  const shape = { dimension, size, stride: state.stride, rows, divisor: law.per?.offset };
  const span = ({ byteOffset, byteLength }: Float64Array): number[] => [byteOffset, byteOffset + byteLength];
  const argumentsFor = (cell: number, factors: Float64Array, table: Float64Array): number[] => [
    state.data.byteOffset,
    cellNodes.byteOffset + 4 * cell * size,
    cellGradients.byteOffset + 8 * cell * dimension * dimension,
    ...span(factors),
    ...span(table),
  ];

  const { points, weights, basis } = cellSamples(space), count = weights.length;
  const factors = heap.floats(cellCount * count), cellOf = (i: number): number => Math.floor(i / count);
  for (let i = 0; i < factors.length; i++) factors[i] = law.coefficient(placeIn(space, cellOf(i), points[i % count]));
  const decayRate = decayBound(sim, law, factors);
  for (let i = 0; i < factors.length; i++) factors[i] *= weights[i % count] * cellVolumes[cellOf(i)];
  const inCells = heap.compile("diffusion", diffusionKernel(shape, law, "inside"));
  const cells = argumentsFor(0, factors, heap.floats(basis));

  // A held value is overwritten anyway, but the mass matrix would spread the flux that it lacks to the nodes inside.
  const rules = faceSamples(space), tables = rules.map(({ basis }) => heap.floats(basis));
  const onFace = heap.compile("face_diffusion", diffusionKernel(shape, law, "face"));
  const faces = heldFaces(sim, law.vector).map((face) => {
    const { cell, opposite, area } = face, { points, weights } = rules[opposite];
    const factors = heap.floats(points.map((at, q) => area * weights[q] * law.coefficient(placeIn(space, cell, at))));
    return [...argumentsFor(cell, factors, tables[opposite]), heap.floats(frameOf(face, components)).byteOffset];
  });

  return {
    decayRate,
    addLoad({ data: load }): void {
      inCells(load.byteOffset, ...cells);
      for (const face of faces) onFace(load.byteOffset, ...face);
    },
  };
}
