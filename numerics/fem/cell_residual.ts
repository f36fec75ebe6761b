import { NO_MULTIPLIERS } from "../kernels/assembly.ts";
import { cellProductKernel } from "../kernels/cell_product.ts";
import { linearCellResidualKernel } from "../kernels/cell_residual.ts";
import { curvedResidualKernel } from "../kernels/curved_residual.ts";
import type { Field } from "../linalg/field.ts";
import { recall } from "../support/recall.ts";
import { CellRule, ruleAt } from "./cell_rule.ts";
import type { Element } from "./element.ts";
import { slopeForm } from "./forms.ts";
import type { Operators } from "./operators.ts";
import { overRadiusAdder } from "./over_radius.ts";
import { symmetricQuadrature } from "./quadrature.ts";

/** A barycentric point of the cell, and the share of the value there that some of the cell's nodes receive. */
interface Sample {
  point: readonly number[];
  receivers: readonly number[];
  shares: readonly number[];
}

/** "basis" integrates against the basis functions. "sub-mesh" takes each sub-cell's centre for its corners. */
export type Sampling = "basis" | "sub-mesh";

/**
 * Sets the owned nodes of `load` to integrals of |rate + div flux|, less any `hoop` terms over r. The ghosts of the inputs
 * must be current. Every rank must call it.
 */
export type CellResidual = (load: Field, rate: Field, flux: readonly Field[], hoop?: Field) => void;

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

function linearResidual({ space, nodes, cellVolumes, cellGradients }: Operators, stride: number): CellResidual {
  const kernel = nodes.heap.compile("cell_residual", recall(linearCellResidualKernel, space.dimension, stride));
  const { byteOffset: volumes, byteLength } = cellVolumes;
  return (load, rate, flux) => {
    const inputs = [cellGradients, rate.data, ...flux.map(({ data }) => data)].map(({ byteOffset }) => byteOffset);
    load.clear();
    kernel(load.data.byteOffset, space.cellNodes.byteOffset, volumes, volumes + byteLength, ...inputs);
  };
}

/** Adds the part of the curved cells, whose gradients differ from sample to sample. */
function curvedResidual(
  operators: Operators,
  stride: number,
  samples: readonly Sample[],
  shares: readonly number[][],
): CellResidual {
  const { space, space: { dimension: d, element, cellNodes, curvedCells }, nodes: { heap }, cellVolumes } = operators;
  const rule = new CellRule(space, element, ruleAt(samples.map(({ point }) => point))), { count, size } = rule;
  const list = heap.integers(curvedCells), slopes = heap.floats(list.length * d * count * size);
  list.forEach((cell, k) => {
    rule.moveTo(cell);
    for (let row = 0; row < d * count; row++) {
      rule.slopes(row % count, row / count | 0, slopes, (k * d * count + row) * size);
    }
  });
  const kernel = heap.compile("curved_residual", recall(curvedResidualKernel, d, size, count, stride));
  const tables = [
    cellNodes,
    cellVolumes,
    heap.floats(rule.basis),
    slopes,
    heap.floats(shares.flat()),
    heap.floats((count + size) * stride),
  ];
  const addresses = [list.byteOffset, list.byteOffset + list.byteLength, ...tables.map(({ byteOffset }) => byteOffset)];
  return (load, rate, flux) =>
    void kernel(load.data.byteOffset, ...addresses, ...[rate, ...flux].map(({ data }) => data.byteOffset));
}

function sampledResidual(operators: Operators, stride: number, samples: readonly Sample[]): CellResidual {
  const { space: { element, cellNodes, cellCount, curvedCells }, nodes: { heap }, cellGradients } = operators;
  const cellVolumes = curvedCells.length > 0 ? heap.floats(operators.cellVolumes) : operators.cellVolumes;
  for (const cell of curvedCells) cellVolumes[cell] = 0;
  const shares = element.lattice.map((_, a) =>
    samples.map(({ receivers, shares }) => shares[receivers.indexOf(a)] ?? 0)
  );
  const addCurved = curvedCells.length > 0 ? curvedResidual(operators, stride, samples, shares) : undefined;
  const values = samples.flatMap(({ point }) => element.values(point)),
    slopesAt = samples.map(({ point }) => element.slopes(point));
  const slopes = slopesAt[0].map((_, m) => Float64Array.from(slopesAt.flatMap((along) => along[m])));
  const terms = [
    { references: [values], multipliers: NO_MULTIPLIERS },
    ...slopes.map((_, axis) => slopeForm(slopes, axis, cellVolumes, cellGradients)),
  ];
  const { kernel: text, table } = recall(cellProductKernel, {
    ...{ size: element.size, width: stride, inputStride: stride, outputStride: stride },
    terms: terms.map(({ references, multipliers }) => ({ references, multipliers: multipliers! })),
    shares,
  });
  const kernel = heap.compile("cell_residual", text), { byteOffset: numbers } = heap.floats(table);
  return (load, rate, flux) => {
    const inputs = [rate, ...flux].flatMap((
      { data },
    ) => [data.byteOffset, cellVolumes.byteOffset, cellGradients.byteOffset]);
    load.clear();
    if (curvedCells.length < cellCount) {
      kernel(load.data.byteOffset, cellNodes.byteOffset, cellCount, numbers, 0, 0, 1, ...inputs);
    }
    addCurved?.(load, rate, flux);
  };
}

/** Prepares the residual's integrals for fields like `like`. */
export function cellResidual(operators: Operators, { stride, width }: Field, sampling: Sampling): CellResidual {
  const inPlane = planarResidual(operators, stride, sampling);
  if (!operators.space.isAxisymmetric) return inPlane;
  const addRest = overRadiusAdder(operators, "radial - hoop");
  return (load, rate, flux, hoop) => {
    using whole = operators.nodes.borrow(width);
    addRest(whole, rate, { radial: flux[0], hoop: hoop ?? 0 });
    inPlane(load, whole, flux);
  };
}

function planarResidual(operators: Operators, stride: number, sampling: Sampling): CellResidual {
  const { dimension, degree, element } = operators.space;
  if (sampling === "basis") return sampledResidual(operators, stride, basisSamples(element, dimension, degree));
  return degree === 1
    ? linearResidual(operators, stride)
    : sampledResidual(operators, stride, subMeshSamples(element, degree));
}
