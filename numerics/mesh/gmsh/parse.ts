import { InputError } from "../../support/errors.ts";
import { curvesOn } from "../curves.ts";
import type { Mesh } from "../mesh.ts";
import { extractBoundaries } from "./boundaries.ts";
import { extractCells } from "./cells.ts";
import { extractShifts } from "./shifts.ts";
import { closeSeams } from "./seams.ts";
import { readSections } from "./sections.ts";

/** The mesh in the bytes of a Gmsh file. Errors start with `path`. */
export function parseGmsh(bytes: Uint8Array, path: string): Mesh {
  try {
    const contents = readSections(bytes);
    const extracted = extractCells(contents);
    const boundaries = extractBoundaries(contents, extracted);
    const shifts = extractShifts(contents, extracted);
    const periodic = closeSeams(contents, extracted);
    const { dimension, vertices, cells } = extracted;
    return {
      dimension,
      vertices,
      cells,
      boundaries,
      periodic,
      ...curvesOn(vertices, { shifts }),
      notices: contents.notices,
    };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  }
}
