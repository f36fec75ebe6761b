// deno-lint-ignore-file no-unused-vars
import { unstructuredRectangle } from "alfven";

const square = unstructuredRectangle({ x: [-10, 10], y: [-10, 10], periodic: ["x", "y"] });

const channel = unstructuredRectangle({
  x: [0, 10],
  y: [-5, 5],
  holes: [{ center: [1.2, 0], radius: 0.1, name: "cylinder", refinement: 8 }],
  refine: [{ x: [0, 6], y: [-1.23, 1.23], refinement: 3 }],
});
