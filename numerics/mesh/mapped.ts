import { describePlace, InputError, messageAndOrigin } from "../support/errors.ts";
import { quote } from "../support/options.ts";
import type { MeshSource, PlaceMap, Point } from "./mesh.ts";

/** Prepares to apply a user's map to a place of `dimension` coordinates, and to check what it gives. */
export function placeMover(map: PlaceMap, dimension: number): (place: Float64Array) => void {
  return (place) => {
    let image: ReturnType<PlaceMap>;
    try {
      image = map({ x: place[0], y: dimension > 1 ? place[1] : 0, z: dimension > 2 ? place[2] : 0 });
    } catch (error) {
      throw new InputError(`The mesh's map threw at ${describePlace(place)}: ${messageAndOrigin(error)}`);
    }
    let isFit = Array.isArray(image) && image.length === dimension;
    for (let axis = 0; axis < dimension; axis++) isFit &&= Number.isFinite(image[axis]);
    if (!isFit) {
      throw new InputError(
        `The mesh's map gives ${quote(image)} at ${
          describePlace(place)
        }. Return a list of ${dimension} finite numbers, ` +
          `such as [${[..."xyz"].slice(0, dimension).join(", ")}].`,
      );
    }
    for (let axis = 0; axis < dimension; axis++) place[axis] = image[axis];
  };
}

/**
 * Another mesh with every place moved by a smooth map, which can stretch and bend it. The boundaries keep their names, and
 * `nodes` is the spacing before the map.
 */
export function mapped(mesh: MeshSource, map: PlaceMap): MeshSource {
  if (typeof mesh?.build !== "function" || typeof map !== "function") {
    throw new InputError(
      "mapped takes a mesh and a function, as in mapped(rectangle(sides), ({ x, y }) => [x, y * y]).",
    );
  }
  const { map: inner } = mesh, pointOf = ([x, y = 0, z = 0]: readonly number[]): Point => ({ x, y, z });
  return {
    ...mesh,
    description: { ...mesh.description, mapped: true },
    estimate: mesh.estimate && ((request) => ({ ...mesh.estimate!(request), regular: false })),
    map: inner ? (point) => map(pointOf(inner(point))) : map,
  };
}
