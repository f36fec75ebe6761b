import { cellResidualKernel, linearCellResidualKernel } from "../kernels/cell_residual.ts";
import type { Field } from "../linalg/field.ts";
import type { Element } from "./element.ts";
import type { Operators } from "./operators.ts";
import { symmetricQuadrature } from "./quadrature.ts";

/** A barycentric point of the cell, and the share of the value there that some of the cell's nodes receive. */
interface Sample {
  point: readonly number[];
  receivers: readonly number[];
  shares: readonly number[];
}

/** "basis" integrates against the basis functions. "sub-mesh" takes each sub-cell's centre for its corners. */
export type Sampling = "basis" | "sub-mesh";

/** Sets the owned nodes of `load` to integrals of |rate + div flux|. The ghosts of the inputs must be current. */
export type CellResidual = (load: Field, rate: Field, flux: readonly Field[]) => void;

function basisSamples(element: Element, dimension: number, degree: number): Sample[] {
  const { points, weights } = symmetricQuadrature(dimension, 2 * degree), receivers = element.lattice.map((_, a) => a);
  return points.map((point, q) => ({ point, receivers, shares: element.values(point).map((v) => v * weights[q]) }));
}

function subMeshSamples({ lattice, subCells }: Element, degree: number): Sample[] {
  return subCells.map((corners) => ({
    point: corners.map((_, k) => corners.reduce((sum, a) => sum + lattice[a][k], 0) / (degree * corners.length)),
    receivers: corners,
    shares: corners.map(() => 1 / (subCells.length * corners.length)),
  }));
}

/** Prepares the residual's integrals for fields like `like`. */
export function cellResidual(operators: Operators, like: Field, sampling: Sampling): CellResidual {
  const { space: { dimension, degree, element, cellNodes }, nodes: { heap }, cellVolumes, cellGradients } = operators;
  const samples = sampling === "basis" ? basisSamples(element, dimension, degree) : subMeshSamples(element, degree);
  const table = heap.floats(samples.flatMap(({ point, shares }) => {
    const slopes = element.slopes(point);
    return [...element.values(point).flatMap((value, a) => [value, ...slopes.map((along) => along[a])]), ...shares];
  }));
  const receivers = heap.integers(samples.flatMap((sample) => sample.receivers));
  const shape = { dimension, size: element.size, stride: like.stride, samples: samples.length };
  const text = degree === 1 && sampling === "sub-mesh" ? linearCellResidualKernel : cellResidualKernel;
  const kernel = heap.compile("cell_residual", text({ ...shape, receivers: samples[0].receivers.length }));
  return (load, rate, flux) => {
    load.clear();
    kernel(
      load.data.byteOffset,
      cellNodes.byteOffset,
      cellVolumes.byteOffset,
      cellVolumes.byteOffset + cellVolumes.byteLength,
      cellGradients.byteOffset,
      table.byteOffset,
      receivers.byteOffset,
      rate.data.byteOffset,
      ...flux.map(({ data }) => data.byteOffset),
    );
  };
}
