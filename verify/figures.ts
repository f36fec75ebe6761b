import { pictureGrid } from "../view/figures/picture_grid.ts";
import type { Figure } from "./case.ts";

/** The pictures are committed, so they are no wider than a page. */
const WIDTH = 1300;

/** Joins panels, row by row, into one figure. */
export async function panelFigure(
  name: string,
  caption: string,
  columns: number,
  panels: readonly Promise<Uint8Array>[],
): Promise<Figure> {
  return { name, caption, png: await pictureGrid(await Promise.all(panels), columns, { width: WIDTH }) };
}
