import type { Part } from "../part.ts";
import { adaptivity } from "./adaptivity.ts";
import { athena } from "./athena.ts";
import { bandwidth } from "./bandwidth.ts";
import { baseline } from "./baseline.ts";
import { blast3d } from "./blast_3d.ts";
import { curves } from "./curves.ts";
import { dolfinx } from "./dolfinx.ts";
import { geometry } from "./geometry.ts";
import { interval } from "./interval.ts";
import { parallel } from "./parallel.ts";
import { projection } from "./projection.ts";
import { ranks } from "./ranks.ts";
import { scaling } from "./scaling.ts";
import { throughput } from "./throughput.ts";

/** The parts by name, in the order in which `all` runs them. */
export const PARTS: Readonly<Record<string, Part>> = {
  throughput,
  athena,
  baseline,
  adaptivity,
  geometry,
  dolfinx,
  parallel,
  ranks,
  scaling,
  interval,
  "blast-3d": blast3d,
  bandwidth,
  projection,
  curves,
};
