import type { Plugin } from "alfven";

/** Parabolic cleaning: B gains the gradient of its divergence, which diffuses the divergence away. */
export default function myName({ strength = 0.5 } = {}): Plugin {
  return {
    name: "my-name",
    role: "cleaning",
    options: { strength },
    setup(sim) {
      const { state, operators, space: { dimension, owned } } = sim, { offset } = sim.layout.require("B");
      const weak = sim.field(1), divergence = sim.field(1), gradient = sim.field(dimension);
      return {
        // Adds to the right-hand side of M dU/dt at the owned nodes.
        addLoad(load) {
          // The operators integrate against each basis function; the inverse mass matrix gives nodal values.
          operators.divergence(weak, state, offset);
          weak.exchange(); // A product needs the values that other threads own.
          operators.roughInverseMass.multiply(divergence, weak);
          divergence.exchange();
          operators.gradient(gradient, divergence);
          const diffusivity = strength * sim.largestSpeed ** 2 / sim.crossingRate; // a speed times a node spacing
          for (let node = 0; node < owned; node++) {
            for (let axis = 0; axis < dimension; axis++) {
              load.data[node * load.stride + offset + axis] += diffusivity *
                gradient.data[node * gradient.stride + axis];
            }
          }
        },
        // Keeps the step short enough for the diffusion.
        decayRate: () => 4 * strength * sim.crossingRate,
      };
    },
  };
}
