import { join } from "node:path";
import { replaceFile } from "./replace_file.ts";
import { checkOptions } from "../../numerics/support/options.ts";
import type { Plugin, Schedule } from "../../core/plugin.ts";
import { SCHEDULE_RULES } from "../../core/schedule.ts";
import { growingFile } from "./growing_file.ts";
import { HISTORY_STEPS, historyRow } from "./history_writer.ts";
import { RECORD_FILE, recordedVariant } from "../../view/report/record.ts";
import { scheduleOf } from "./series.ts";

// However often the other writers fire, the page gets no more frames than this.
const MOST_FOLLOWED_FRAMES = 20;

/** Records a run for a report, in the run's folder, without making the page. */
export function reportRecorder(options: Schedule = {}): Plugin {
  checkOptions("reportWriter", options, SCHEDULE_RULES);
  const follows = Object.values(options).every((value) => value === undefined);
  return {
    name: "report",
    role: "output",
    options,
    schedule: follows ? undefined : scheduleOf(options),
    setup(sim) {
      const file = growingFile(sim, RECORD_FILE), { endTime } = sim.scenario;
      const record = (entry: object): void => file.append(JSON.stringify(entry) + "\n");
      let lastFrame: number | null = null;
      return {
        start: file.start,
        beforeStep() {
          if (sim.step % HISTORY_STEPS === 0) record({ history: historyRow(sim) });
        },
        async output() {
          const tooSoon = lastFrame !== null && sim.time < lastFrame + 0.999 * endTime / MOST_FOLLOWED_FRAMES;
          if (follows && tooSoon && sim.time < endTime) return;
          if (sim.time === endTime) record({ history: historyRow(sim) });
          const snapshot = sim.snapshot(), isFirst = lastFrame === null;
          lastFrame = sim.time;
          if (!snapshot) return;
          const { encodeFrame, encodeMesh } = await import("../../view/report/encode.ts");
          const mesh = isFirst || sim.time === endTime ? await encodeMesh(snapshot) : undefined;
          record({ mesh, frame: await encodeFrame(snapshot) });
        },
        save: () => ({ file: file.save(), lastFrame }),
        restore(saved) {
          const kept = saved as { file: unknown; lastFrame: number | null };
          file.restore(kept.file);
          lastFrame = kept.lastFrame;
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
        const { reportHtml } = await import("../../view/report/report_html.ts"), title = sim.scenario.name;
        const html = await reportHtml({ title, variants: [recordedVariant(title, sim.directory, summary)] });
        replaceFile(join(sim.directory, "report.html"), html);
      },
    }),
  };
}
