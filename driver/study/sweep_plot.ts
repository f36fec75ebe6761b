import type { PlotAxis } from "../../view/figures/line_plot.ts";
import type { Variant } from "./variants.ts";

/** Positive values that span more than this factor get a logarithmic axis. */
const WIDE = 20;

function axisFor(label: string, values: readonly number[]): PlotAxis {
  const known = values.filter(Number.isFinite), least = Math.min(...known);
  return { label, log: least > 0 && Math.max(...known) > WIDE * least };
}

/** The SVG of a quantity, with one value for each variant, against the first swept parameter, if that is a number. */
export async function sweepPlotSvg(
  variants: readonly Variant[],
  quantity: string,
  values: readonly number[],
): Promise<string | undefined> {
  const [parameter] = Object.keys(variants[0].swept), places = variants.map(({ swept }) => swept[parameter] as number);
  if (typeof places[0] !== "number") return;
  const { linePlotSvg } = await import("../../view/figures/line_plot.ts");
  const rising = [...variants.keys()].sort((a, b) => places[a] - places[b]);
  const series = [...Map.groupBy(rising, (k) => variants[k].curve)].map(([name, members]) => (
    { name, x: members.map((k) => places[k]), y: members.map((k) => values[k]), style: "line-points" as const }
  ));
  const title = variants[0].plan.scenario.name;
  return await linePlotSvg({ title, x: axisFor(parameter, places), y: axisFor(quantity, values), series });
}
