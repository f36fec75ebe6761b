import { basename, extname, join, resolve } from "node:path";
import { orderOf } from "../numerics/fem/bends.ts";
import { buildSpace } from "../numerics/fem/space.ts";
import { exactRule } from "../numerics/fem/uneven_cells.ts";
import { gmshFile } from "../numerics/mesh/gmsh/gmsh_file.ts";
import type { Mesh } from "../numerics/mesh/mesh.ts";
import { asSlice } from "../numerics/mesh/slice.ts";
import { checkSoundness } from "../numerics/mesh/soundness.ts";
import { analyseTopology, type Topology } from "../numerics/mesh/topology.ts";
import { serial } from "../numerics/parallel/communicator.ts";
import { defaultFolder } from "../driver/folder.ts";
import { measureMesh } from "../driver/mesh_size.ts";
import { shapedSpace } from "../driver/shape.ts";
import { checkStudyFolder } from "../driver/study/folder.ts";
import type { Command } from "./command.ts";
import { FOLDER_FLAGS } from "./flags.ts";
import { type CurvedFacts, meshText } from "./mesh_text.ts";
import { shortPath } from "./text.ts";

const PICTURE_FILE = "mesh.png";

/** Refuses a cell that folds, as a run would. */
function curvesOf(mesh: Mesh, topology: Topology): CurvedFacts | undefined {
  if (!mesh.curves) return;
  const order = orderOf(mesh.curves);
  const space = shapedSpace(buildSpace(asSlice(mesh), order, serial, topology), serial, {}, mesh),
    rule = exactRule(space, true);
  return {
    order,
    cells: space.curvedCells.length,
    volume: space.cellIds.reduce((sum, _, cell) => sum + rule.moveTo(cell).volume, 0),
  };
}

export default {
  operands: ["FILE"],
  flags: FOLDER_FLAGS,
  examples: ["channel.msh"],
  async execute([file], given) {
    const { out: givenOut, force } = given as { out?: string; force?: boolean };
    const request = { nodes: 1, degree: 1, directory: Deno.cwd() };
    // The run may be meant for a larger machine than this one.
    const [source] = await measureMesh(gmshFile(file), request, true), mesh = await source.build(request);
    const topology = analyseTopology(mesh), warnings = checkSoundness(mesh, topology);
    console.log(meshText(basename(file), mesh, topology, curvesOf(mesh, topology)));
    for (const warning of warnings) console.error(`Warning: ${warning}`);

    const out = resolve(givenOut ?? defaultFolder(`${basename(file, extname(file))}-mesh`, force));
    checkStudyFolder(out, [PICTURE_FILE], force);
    const { meshPicture } = await import("./mesh_picture.ts");
    Deno.writeFileSync(join(out, PICTURE_FILE), await meshPicture(basename(file), mesh, topology));
    console.log(`\nPicture: ${shortPath(join(out, PICTURE_FILE))}`);
    return 0;
  },
} satisfies Command;
