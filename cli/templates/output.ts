import type { Plugin } from "alfven";

/** Adds the range of the first variable to a CSV file in the run's folder. */
export default function myName({ every = 0.05 } = {}): Plugin {
  return {
    name: "my-name",
    role: "output",
    options: { every },
    schedule: { every }, // or { times: [...] }, or { everySteps: 10 }
    setup: (sim) => ({
      output() {
        // Every thread must ask for the snapshot, and only the first gets it.
        const snapshot = sim.snapshot();
        if (!snapshot) return;
        const [{ name, values }] = snapshot.fields, isFirst = sim.step === 0;
        const range = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
        const heading = isFirst ? `t,lowest ${name},highest ${name}\n` : "";
        Deno.writeTextFileSync(`${sim.directory}/my-name.csv`, `${heading}${sim.time},${range}\n`, {
          append: !isFirst,
        });
      },
    }),
  };
}
