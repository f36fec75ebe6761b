import type { Snapshot } from "alfven";
import { fieldPicture } from "../../view/figures/field_picture.ts";
import type { Findings } from "../case.ts";
import { atLeast, atMost, conserves } from "../criteria.ts";
import { panelFigure } from "../figures.ts";
import type { Runner } from "../runs.ts";

const END = 30, TIMES = Array.from({ length: END + 1 }, (_, t) => t);

/** The flux between the X point and the O point: the range of the integral of By along y = 0. */
export function reconnectedFlux({ mesh: { points }, fields }: Snapshot): number {
  const { values, components } = fields.find(({ name }) => name === "B")!;
  const line = Array.from({ length: points.length / 2 }, (_, k) => k).filter((k) => Math.abs(points[2 * k + 1]) < 1e-9)
    .map((k) => ({ x: points[2 * k], By: values[k * components + 1] })).sort((a, b) => a.x - b.x);
  let sum = 0;
  const sums = line.map(({ x, By }, k) => sum += k && (x - line[k - 1].x) * (By + line[k - 1].By) / 2);
  return Math.max(...sums) - Math.min(...sums);
}

/** The GEM problem (Birn and others 2001), with the Hall term and without. */
export async function gem(run: Runner): Promise<Findings> {
  const [withHall, without] = [
    await run({ scenario: "reconnection", set: { hall: 1, eta: 0.005 }, frames: TIMES }),
    await run({ scenario: "reconnection", set: { eta: 0.005 }, nodes: 72, degree: 3, endTime: END, frames: TIMES }),
  ];
  const [fast, slow] = [withHall, without].map(({ frame }) => {
    const fluxes = TIMES.map((time) => reconnectedFlux(frame(time))),
      rates = fluxes.map((flux, t) => t && flux - fluxes[t - 1]);
    return { peak: Math.max(...rates), time: rates.indexOf(Math.max(...rates)), flux: fluxes[END] };
  });
  const pictures = ["Bz", "rho"].map((field) => fieldPicture(withHall.frame(fast.time), { field, fieldLines: true }));
  return {
    criteria: [
      atLeast("peak rate with the Hall term", fast.peak, 0.2),
      atMost("the same", fast.peak, 0.32),
      atMost("peak rate without it", slow.peak, fast.peak / 3),
      conserves("with the Hall term", withHall.summary),
    ],
    parts: [
      `The rate peaks at ${fast.peak.toFixed(3)} near t = ${fast.time}, and the flux is ${
        fast.flux.toFixed(2)
      } at t = ${END}. ` +
      `Without the Hall term they are ${slow.peak.toFixed(3)} and ${slow.flux.toFixed(2)}.`,
      await panelFigure("gem", "The field out of the plane, and the density, at that peak:", 2, pictures),
    ],
  };
}
