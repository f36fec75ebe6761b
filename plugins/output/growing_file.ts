import type { Hooks, Simulation } from "../../toolkit.ts";
import { claimFile } from "./claims.ts";
import { pathIn, removeFile, sizeOf } from "./files.ts";

/** A text file that rank 0 appends to. After a resume, what was written since the checkpoint is written again. */
export interface GrowingFile extends Required<Pick<Hooks, "start" | "save" | "restore">> {
  /** Where it is. */
  readonly path: string;
  /** Appends `text`, after the `heading` if the file is new. */
  append(text: string, heading?: string): void;
}

/** A growing file in the run's folder. Return its `start`, `save` and `restore` among the plugin's hooks. */
export function growingFile(sim: Simulation, name: string): GrowingFile {
  const path = pathIn(sim.directory, name), isWriter = sim.comm.rank === 0;
  claimFile(sim, name, "Keep one.");
  let length = 0;
  return {
    path,
    append(text, heading = "") {
      if (!isWriter) return;
      const bytes = new TextEncoder().encode(length === 0 ? heading + text : text);
      Deno.writeFileSync(path, bytes, { append: length > 0 });
      length += bytes.length;
    },
    start() {
      if (!isWriter) return;
      if (length === 0) return removeFile(path);
      const size = sizeOf(path);
      // So it is at every change of mesh.
      if (size === length) return;
      if (size < length) {
        sim.warn(`${name} is shorter than it was at the checkpoint, so it starts again from t = ${sim.time}.`);
        if (size > 0) Deno.copyFileSync(path, `${path}.old`);
        length = 0;
      }
      using file = Deno.openSync(path, { write: true, create: true });
      file.truncateSync(length);
    },
    save: () => ({ length }),
    restore: (saved) => ({ length } = saved as { length: number }),
  };
}
