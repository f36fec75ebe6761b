import { type Plugin, rungeKutta } from "alfven";

/** Kutta's 3/8 rule, of order 4. The time step follows from the tableau's region of stability. */
export default function myName(): Plugin {
  return rungeKutta({
    name: "my-name",
    // A row for each stage, with the weights of the earlier stages.
    a: [[], [1 / 3], [-1 / 3, 1], [1, -1, 1]],
    // The weights of the stages in the result.
    b: [1 / 8, 3 / 8, 3 / 8, 1 / 8],
  });
}
