import { growingFile, type Plugin, statisticsMeter } from "alfven";

/** Adds the range of the first variable to a CSV file in the run's folder. */
export default function myName({ every = 0.05 } = {}): Plugin {
  return {
    name: "my-name",
    role: "output",
    options: { every },
    schedule: { every }, // or { times: [...] }, or { everySteps: 10 }
    setup(sim) {
      // Only the first thread writes it. With these three hooks, a resumed run neither loses nor repeats a line.
      const { append, start, save, restore } = growingFile(sim, "my-name.csv");
      const measure = statisticsMeter(sim.operators, sim.state), [{ name }] = sim.layout.slots;
      function output(): void {
        // This covers all threads. sim.snapshot() would give the first one the whole solution.
        const { lowest, highest } = measure(sim.state);
        append(`${sim.time},${lowest[0]},${highest[0]}\n`, `t,lowest ${name},highest ${name}\n`);
      }
      return { output, start, save, restore };
    },
  };
}
