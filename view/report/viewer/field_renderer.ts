/// <reference lib="dom" />
import "@kitware/vtk.js/Rendering/OpenGL/Actor.js";
import "@kitware/vtk.js/Rendering/OpenGL/Camera.js";
import "@kitware/vtk.js/Rendering/OpenGL/PolyDataMapper.js";
import "@kitware/vtk.js/Rendering/OpenGL/Renderer.js";
import vtkDataArray from "@kitware/vtk.js/Common/Core/DataArray.js";
import vtkPolyData from "@kitware/vtk.js/Common/DataModel/PolyData.js";
import vtkActor from "@kitware/vtk.js/Rendering/Core/Actor.js";
import vtkColorTransferFunction from "@kitware/vtk.js/Rendering/Core/ColorTransferFunction.js";
import vtkMapper from "@kitware/vtk.js/Rendering/Core/Mapper.js";
import vtkRenderer from "@kitware/vtk.js/Rendering/Core/Renderer.js";
import vtkRenderWindow from "@kitware/vtk.js/Rendering/Core/RenderWindow.js";
import vtkOpenGLRenderWindow from "@kitware/vtk.js/Rendering/OpenGL/RenderWindow.js";
import type { DecodedMesh } from "../decode.ts";
import { shareOf } from "../../figures/scales.ts";
import type { ColourScale, Palette } from "./colour_scale.ts";
import type { Point, Run, Study } from "./runs.ts";
import { placeAt } from "./state.ts";
import type { Viewport } from "./viewport.ts";

interface Surface {
  readonly actor: vtkActor;
  readonly scalars: vtkDataArray;
  readonly polyData: vtkPolyData;
  mesh?: DecodedMesh;
  values?: Float64Array;
  scale?: ColourScale;
}

/** Whether this browser has what vtk.js draws with. */
export function hasWebGl(): boolean {
  return document.createElement("canvas").getContext("webgl2") !== null;
}

/**
 * Draws every panel in turn through one vtk.js window, since browsers allow only a few WebGL contexts.
 * Places and values are scaled to about 1 first, since the graphics card works in single precision.
 */
export class FieldRenderer {
  readonly #window = vtkOpenGLRenderWindow.newInstance();
  readonly #renderer = vtkRenderer.newInstance({ background: [0.945, 0.953, 0.965] });
  readonly #colours = vtkColorTransferFunction.newInstance();
  readonly #surfaces = new Map<Run, Surface>();
  readonly #origin: Point;
  readonly #unit: number;
  #palette?: Palette;

  /** Opens the window, off screen. */
  constructor(study: Study) {
    this.#origin = placeAt(study, 0.5, 0.5);
    this.#unit = Math.max(...study.bounds.map(([low, high]) => high - low));
    const renderWindow = vtkRenderWindow.newInstance();
    renderWindow.addRenderer(this.#renderer);
    renderWindow.addView(this.#window);
    this.#renderer.getActiveCamera().setParallelProjection(true);
    // Through `set`, because vtk.js declares no type for this setter.
    this.#colours.set({ nanColor: [1, 0, 1, 1] });
  }

  /** A picture of the values, to be copied before the next call. */
  render(run: Run, mesh: DecodedMesh, values: Float64Array, scale: ColourScale, viewport: Viewport): HTMLCanvasElement {
    if (!this.#surfaces.has(run)) this.#surfaces.set(run, this.#newSurface());
    const surface = this.#surfaces.get(run)!;
    if (surface.mesh !== mesh) this.#reshape(surface, mesh);
    if (surface.values !== values || surface.scale !== scale) {
      const least = scale.log ? scale.range[0] : -Infinity;
      const shares = Float32Array.from(values, (value) => shareOf(scale, Math.max(least, value)));
      surface.scalars.setData(shares, 1);
      surface.polyData.modified();
      Object.assign(surface, { values, scale });
    }
    this.#usePalette(scale.palette);
    for (const other of this.#surfaces.values()) other.actor.setVisibility(other === surface);
    this.#aimAt(viewport);
    this.#window.traverseAllPasses();
    return this.#window.getCanvas()!;
  }

  #aimAt({ x, y, width, height }: Viewport): void {
    const [across, up] = [x, y].map(([low, high], axis) => ((low + high) / 2 - this.#origin[axis]) / this.#unit);
    const camera = this.#renderer.getActiveCamera();
    camera.setPosition(across, up, 1);
    camera.setFocalPoint(across, up, 0);
    camera.setClippingRange(0.5, 1.5);
    camera.setParallelScale((y[1] - y[0]) / 2 / this.#unit);
    this.#window.setSize(Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio));
  }

  #usePalette(palette: Palette): void {
    if (palette === this.#palette) return;
    this.#palette = palette;
    this.#colours.removeAllPoints();
    palette.forEach(([red, green, blue], shade) => {
      this.#colours.addRGBPoint(shade / (palette.length - 1), red / 255, green / 255, blue / 255);
    });
  }

  /** A run keeps its surface from mesh to mesh, and with it its buffers on the graphics card. */
  #reshape(surface: Surface, mesh: DecodedMesh): void {
    const { points, cells } = surface.mesh = mesh;
    const places = new Float32Array(points.length / 2 * 3), polygons = new Uint32Array(cells.length / 3 * 4).fill(3);
    points.forEach((value, at) => places[at + (at >> 1)] = (value - this.#origin[at & 1]) / this.#unit);
    cells.forEach((point, at) => polygons[at + Math.floor(at / 3) + 1] = point);
    surface.polyData.getPoints().setData(places, 3);
    surface.polyData.getPolys().setData(polygons);
  }

  #newSurface(): Surface {
    const scalars = vtkDataArray.newInstance({ name: "share", values: new Float32Array(1) });
    const polyData = vtkPolyData.newInstance();
    polyData.getPointData().setScalars(scalars);
    const mapper = vtkMapper.newInstance({ interpolateScalarsBeforeMapping: true, useLookupTableScalarRange: true });
    mapper.setLookupTable(this.#colours);
    mapper.setInputData(polyData);
    const actor = vtkActor.newInstance();
    actor.setMapper(mapper);
    actor.getProperty().setLighting(false);
    this.#renderer.addActor(actor);
    return { actor, scalars, polyData };
  }
}
