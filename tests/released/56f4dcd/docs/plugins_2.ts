import { rungeKutta } from "alfven";

rungeKutta({ name: "heun", a: [[], [1]], b: [1 / 2, 1 / 2] });
