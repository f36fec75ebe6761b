import type { Field, Simulation } from "../../toolkit.ts";

/** The step of the difference quotients, in node spacings. */
const STEP = 1e-3;

/**
 * A flux that depends on the place changes even a uniform state, at the rate -div F(U, x) for fixed U. Prepares to set
 * a field to that change over the coming step, if the system's flux is of this kind.
 */
export function placeDriftMeter(sim: Simulation): (() => Field) | undefined {
  const { system, state: { data: u, stride, width }, space: { dimension: d, coordinates, owned, isAxisymmetric } } =
    sim;
  if (!system.dependsOnPlace) return;
  const drift = sim.field(), place = new Float64Array(3), { steepness } = sim.operators.subMesh;
  const [own, ...here] = [0, 1, 2, 3].map(() => new Float64Array(width)), there = here.map((flux) => flux.slice());
  const middle = sim.space.whole.bounds.map(([low, high]) => (low + high) / 2);
  return () => {
    drift.clear();
    for (let node = 0; node < owned; node++) {
      for (let c = 0; c < width; c++) own[c] = u[node * stride + c];
      for (let axis = 0; axis < d; axis++) place[axis] = coordinates[node * d + axis];
      system.flux(own, 0, here[0], here[1], here[2], place);
      for (let axis = 0; axis < d; axis++) {
        // Inwards, since the flux may not exist outside the domain.
        const x = place[axis], step = (x < middle[axis] ? STEP : -STEP) / steepness[node];
        place[axis] = x + step;
        system.flux(own, 0, there[0], there[1], there[2], place);
        place[axis] = x;
        for (let c = 0; c < width; c++) {
          const slope = (there[axis][c] - here[axis][c]) / step;
          // The divergence in r-z also has F_r / r, which on the axis is that slope.
          const spreading = isAxisymmetric && axis === 0 ? x > 0 ? here[0][c] / x : slope : 0;
          drift.data[node * stride + c] -= sim.dt * (slope + spreading);
        }
      }
    }
    return drift;
  };
}
