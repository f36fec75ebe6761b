import { run, type RunOptions } from "alfven";
import whistler from "../../scenarios/whistler.ts";

/** The relative error of the frequency in `whistler`, from the phase of By + i Bz after what should be one period. */
export async function frequencyError(options: RunOptions): Promise<number> {
  const { points, fields: { B } } = await run(whistler, options), sense = options.set?.ionCyclotron ? 1 : -1;
  let real = 0, imaginary = 0;
  for (let k = 0; k < points.shape[0]; k++) {
    const phase = 2 * Math.PI * points.get(k, 0), By = B.get(k, 1), Bz = sense * B.get(k, 2);
    real += By * Math.cos(phase) + Bz * Math.sin(phase);
    imaginary += Bz * Math.cos(phase) - By * Math.sin(phase);
  }
  return Math.abs(Math.atan2(imaginary, real)) / (2 * Math.PI);
}
