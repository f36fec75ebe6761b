import {
  checkOptions,
  type Plugin,
  reportEntry,
  reportPage,
  type Schedule,
  scheduleRules,
  type SnapshotMesh,
} from "../../toolkit.ts";
import { exists, pathIn } from "./files.ts";
import { growingFile } from "./growing_file.ts";
import { HISTORY_STEPS, type HistoryRow, historyRow, knownRow } from "./history_writer.ts";
import { isOnStrip } from "./on_strip.ts";
import { replaceFile } from "./replace_file.ts";
import { scheduleOf } from "./series.ts";

// However often the other writers fire, the page gets no more frames than this.
const MOST_FOLLOWED_FRAMES = 20;

/** Where a run keeps its frames and history for a report, one JSON entry a line. A resumed run adds to it. */
export const RECORD_FILE = "report-data.jsonl";

interface Saved {
  readonly file: unknown;
  readonly lastFrame: number | null;
  readonly lastMesh?: number;
  /** Measured before a change of mesh, so that it is not measured again and agrees with `history.csv`. */
  readonly row?: HistoryRow;
}

/** What the run in a folder has recorded. */
export function readRecord(directory: string): string {
  const path = pathIn(directory, RECORD_FILE);
  return exists(path) ? Deno.readTextFileSync(path) : "";
}

async function fingerprintOf({ points, cells }: SnapshotMesh): Promise<number> {
  const { crc32 } = await import("node:zlib");
  return [points, cells].reduce(
    (sum, array) => crc32(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), sum),
    0,
  );
}

/** Records a run for a report, in the run's folder, without making the page. */
export function reportRecorder(options: Schedule = {}): Plugin {
  checkOptions("reportWriter", options, scheduleRules);
  const follows = Object.values(options).every((value) => value === undefined);
  return {
    name: "report",
    role: "output",
    remeshable: true,
    gathers: true,
    options,
    schedule: follows ? undefined : scheduleOf(options),
    setup(sim) {
      const file = growingFile(sim, RECORD_FILE), { endTime } = sim.scenario;
      const record = (entry: object): void => file.append(JSON.stringify(entry) + "\n");
      let lastFrame: number | null = null, lastMesh: number | undefined, row: HistoryRow | undefined;
      const measured = (): HistoryRow | undefined => row?.step === sim.step ? row : knownRow(sim);
      return {
        start: file.start,
        beforeStep() {
          if (sim.step % HISTORY_STEPS === 0) record({ history: measured() ?? historyRow(sim) });
        },
        async output() {
          const tooSoon = lastFrame !== null && sim.time < lastFrame + 0.999 * endTime / MOST_FOLLOWED_FRAMES;
          if (follows && tooSoon && sim.time < endTime) return;
          if (sim.time === endTime) record({ history: historyRow(sim) });
          const snapshot = sim.snapshot();
          lastFrame = sim.time;
          if (!snapshot) return;
          const mesh = await fingerprintOf(snapshot.mesh);
          file.append(await reportEntry(snapshot, mesh !== lastMesh || sim.time === endTime, isOnStrip(sim)));
          lastMesh = mesh;
        },
        save: (): Saved => ({ file: file.save(), lastFrame, lastMesh, row: measured() }),
        restore(saved) {
          file.restore((saved as Saved).file);
          ({ lastFrame, lastMesh, row } = saved as Saved);
        },
      };
    },
  };
}

/** Writes `report.html`, a page to explore the run in. With no times given, it follows the other writers. */
export function reportWriter(options: Schedule = {}): Plugin {
  const recorder = reportRecorder(options);
  return {
    ...recorder,
    setup: (sim) => ({
      ...recorder.setup!(sim),
      async finish(summary) {
        if (sim.comm.rank > 0) return;
        const html = await reportPage(sim.scenario.name, readRecord(sim.directory), summary);
        replaceFile(pathIn(sim.directory, "report.html"), html);
      },
    }),
  };
}
