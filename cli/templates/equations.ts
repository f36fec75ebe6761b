import type { Plugin } from "alfven";

/** Burgers' equation along x. The type says what a scenario's `initial` must return. */
export default function myName({ speed = 1 } = {}): Plugin<{ q: number }> {
  return {
    name: "my-name",
    role: "equations",
    options: { speed },
    // The conserved variables of one node are u[at], u[at + 1] and so on. These functions should allocate nothing.
    system: () => ({
      variables: [{ name: "q", total: "q" }],
      flux(u, at, fx, fy, fz) {
        fx[at] = speed * u[at] * u[at] / 2;
        fy[at] = 0;
        fz[at] = 0;
      },
      // The fastest signal, which sets the time step and the viscosity.
      waveSpeed: (u, at) => Math.abs(speed * u[at]),
    }),
  };
}
