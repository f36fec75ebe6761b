import { dirname, join } from "node:path";
import { splitAtSection } from "../verify/document.ts";
import { paragraph, table } from "../verify/markdown.ts";
import { linePlot } from "../view/figures/line_plot.ts";
import type { Measurement, Report } from "./part.ts";

const IMAGES = "images/performance";

/** Replaces one part's section of the page, and its plots. */
export async function writeToPage(page: string, name: string, measurement: Measurement, report: Report): Promise<void> {
  const { command, hardware } = measurement, [before, after] = splitAtSection(page, name);
  // The page names its usual command and hardware once.
  const isUsual = before.replaceAll("\n", " ").includes(hardware) && !measurement.quick &&
    /--repeats 3\b/.test(command);
  const blocks = [...isUsual ? [] : [`Measured by \`${command}\` on ${hardware}.`], ...report.brief]
    .map((block) => typeof block === "string" ? paragraph(block) : table(block));
  for (const [file, plot] of Object.entries(report.plots ?? {})) {
    await Deno.mkdir(join(dirname(page), IMAGES), { recursive: true });
    await Deno.writeFile(join(dirname(page), IMAGES, `${file}.png`), await linePlot(plot));
    blocks.push(`![${plot.title}](${IMAGES}/${file}.png)`);
  }
  await Deno.writeTextFile(page, [before, ...blocks, after].join("\n\n"));
}
