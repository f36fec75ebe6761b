import { basename, extname, join, resolve } from "node:path";
import { gmshFile } from "../numerics/mesh/gmsh/gmsh_file.ts";
import { checkSoundness } from "../numerics/mesh/soundness.ts";
import { analyseTopology } from "../numerics/mesh/topology.ts";
import { defaultFolder } from "../driver/folder.ts";
import { measureMesh } from "../driver/mesh_size.ts";
import { checkStudyFolder } from "../driver/study/folder.ts";
import type { Command } from "./command.ts";
import { FOLDER_FLAGS } from "./flags.ts";
import { meshText } from "./mesh_text.ts";
import { shortPath } from "./text.ts";

const PICTURE_FILE = "mesh.png";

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
    console.log(meshText(basename(file), mesh, topology));
    for (const warning of warnings) console.error(`Warning: ${warning}`);

    const out = resolve(givenOut ?? defaultFolder(`${basename(file, extname(file))}-mesh`, force));
    checkStudyFolder(out, [PICTURE_FILE], force);
    const { meshPicture } = await import("./mesh_picture.ts");
    Deno.writeFileSync(join(out, PICTURE_FILE), await meshPicture(basename(file), mesh, topology));
    console.log(`\nPicture: ${shortPath(join(out, PICTURE_FILE))}`);
    return 0;
  },
} satisfies Command;
