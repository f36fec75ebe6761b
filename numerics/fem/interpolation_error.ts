import { vertexGradientKernel } from "../kernels/vertex_gradients.ts";
import type { Field } from "../linalg/field.ts";
import { recall } from "../support/recall.ts";
import { CELLS_PER_CALL } from "./assembler.ts";
import { barycentricNodes, CellRule, ruleAt } from "./cell_rule.ts";
import { formula } from "./formula.ts";
import type { Operators } from "./operators.ts";
import type { Space } from "./space.ts";

/** A variance below this share of the mean square is round-off. */
const ROUND_OFF = 1e-12;

const VARIANCE = `
  perCell = cells > 0 ? 1 / cells : 0
  variance = ((1 - ROUND_OFF) * squares - dot(sums, sums) * perCell) * perCell
  squares = max(0, variance) * (1 / (Phi * Phi))`;

/** What the kernel does for straight cells. */
function addCurved(space: Space, { data: x, stride, width }: Field, [cells, squares, ...sums]: readonly Field[]): void {
  const { dimension: d, cellNodes, curvedCells, element, element: { size } } = space, slopes = new Float64Array(size);
  const rule = new CellRule(space, element, ruleAt(barycentricNodes(element).slice(0, d + 1)));
  for (const cell of curvedCells) {
    rule.moveTo(cell);
    for (let k = 0; k <= d; k++) {
      const vertex = cellNodes[cell * size + k];
      cells.data[vertex]++;
      for (let axis = 0; axis < d; axis++) {
        rule.slopes(k, axis, slopes);
        for (let c = 0, at = vertex * stride; c < width; c++, at++) {
          let slope = 0;
          for (let a = 0; a < size; a++) slope += slopes[a] * (x[cellNodes[cell * size + a] * stride + c] - x[at]);
          sums[axis].data[at] += slope, squares.data[at] += slope * slope;
        }
      }
    }
  }
}

/**
 * Estimates the squared error of interpolating each component of a field, whose ghosts must be current. The gradients of
 * the cells round a vertex differ there by about h^p times the derivatives that the elements leave out. So each owned
 * vertex gets h^2 times their variance, with h the least height of the sub-cells, and the other nodes get zero.
 */
export function interpolationErrors(operators: Operators, squares: Field, field: Field): void {
  const { space: { dimension: d, degree, cellCount, cellNodes, curvedCells, element }, nodes, cellGradients, subMesh } =
    operators;
  const slopes = element.lattice.slice(0, d + 1).map((index) => element.slopes(index.map((steps) => steps / degree)));
  const kernel = nodes.heap.compile("vertex_gradients", recall(vertexGradientKernel, slopes, field.stride));
  using borrowed = new DisposableStack();
  const cells = borrowed.use(nodes.borrow(1)), sums = slopes[0].map(() => borrowed.use(nodes.borrow(field.width)));
  const results = [cells, squares, ...sums],
    nodesOf = (cell: number): number => cellNodes.byteOffset + 4 * element.size * cell;
  for (const result of results) result.clear();
  const addresses = results.map(({ data }) => data.byteOffset);
  for (let cell = 0, k = 0; cell < cellCount;) {
    const end = Math.min(curvedCells[k] ?? cellCount, cell + CELLS_PER_CALL);
    if (end > cell) {
      kernel(
        field.data.byteOffset,
        nodesOf(cell),
        nodesOf(end),
        cellGradients.byteOffset + 8 * d * d * cell,
        ...addresses,
      );
    }
    cell = end === curvedCells[k] ? curvedCells[k++] + 1 : end;
  }
  addCurved(operators.space, field, results);
  // A formula takes a little of the heap, which a run may not lose at every call.
  using _ = nodes.heap.temporarily();
  formula(operators, VARIANCE, {
    ...{ ROUND_OFF, cells, Phi: subMesh.steepness, squares: squares.components(0, field.width) },
    sums: Array.from({ length: field.width }, (_, c) => sums.map((along) => along.component(c))),
  })();
}
