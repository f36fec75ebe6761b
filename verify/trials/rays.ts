// Readings of a spherical flow in r-z, along the rays from its centre.
import type { Snapshot } from "alfven";
import { PointLocator } from "../../numerics/mesh/locator.ts";

/** Their angles from the equator. */
export const RAYS: Readonly<Record<string, number>> = { axis: Math.PI / 2, diagonal: Math.PI / 4, equator: 0 };

const SAMPLES = 2000;

/** Distances between two radii, each with the density there. */
export function alongRay(
  { mesh, fields }: Snapshot,
  angle: number,
  [from, to]: readonly number[],
): { r: number; rho: number }[] {
  const locator = new PointLocator(mesh), { values } = fields.find(({ name }) => name === "rho")!;
  return Array.from({ length: SAMPLES }, (_, k) => {
    const r = from + (to - from) * k / (SAMPLES - 1);
    return { r, rho: locator.locate([r * Math.cos(angle), r * Math.sin(angle)]) ? locator.interpolate(values) : NaN };
  });
}

/** The last radius at which the density is half way from that of the gas outside to its peak. */
export function shockRadius(snapshot: Snapshot, angle: number): number {
  const ray = alongRay(snapshot, angle, [0.5, 1.15]), peak = Math.max(...ray.map(({ rho }) => rho));
  return ray.findLast(({ rho }) => rho > (peak + ray.at(-1)!.rho) / 2)!.r;
}

/** The mean density of Noh's plateau at t = 0.6, clear of the heated centre and of the shock. */
export function plateau(snapshot: Snapshot, angle: number): number {
  return alongRay(snapshot, angle, [0.07, 0.17]).reduce((sum, { rho }) => sum + rho, 0) / SAMPLES;
}
