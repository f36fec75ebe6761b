import { InputError } from "../../support/errors.ts";
import { readInputFile } from "../../support/input_file.ts";
import { quote } from "../../support/options.ts";
import { resolve } from "../../support/paths.ts";
import type { Mesh, MeshRequest, MeshSource } from "../mesh.ts";
import { declaredCount } from "./declared_count.ts";

/** The mesh in a Gmsh file of format 2.2 or 4.1, text or binary. A relative path starts at the scenario file. */
export function gmshFile(path: string): MeshSource {
  if (typeof path !== "string" || path === "") {
    throw new InputError(`gmshFile takes the path of a .msh file, not ${quote(path)}.`);
  }
  return {
    description: { name: "gmshFile", path },
    fixed: true,
    declaredElements: ({ directory }) => declaredCount(resolve(directory, path), "$Elements"),
    declaredNodes: ({ directory }) => declaredCount(resolve(directory, path), "$Nodes"),
    async build({ directory }: MeshRequest): Promise<Mesh> {
      const file = resolve(directory, path);
      const { parseGmsh } = await import("./parse.ts");
      return parseGmsh(await readInputFile(file, "mesh file"), file);
    },
  };
}
