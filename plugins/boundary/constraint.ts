import {
  type BoundaryFace,
  describePlace,
  InputError,
  type Layout,
  messageOf,
  type PointInTime,
  quote,
  type Simulation,
  unknownName,
  type Values,
} from "../../toolkit.ts";
import { type Condition, ownedNodes, type Slide } from "./condition.ts";
import { componentSlides } from "./layer.ts";
import { along, blockedDirections, facesByNode, meanNormal, setParts, type Vector } from "./normals.ts";
import { initialValues, movedComponents, placeOf } from "./values.ts";

/**
 * What is held at a boundary point, by the name of a variable or of one component. A vector takes a list, 0, or
 * `{ normal }` for its part along the outward normal. A primitive variable is set with the other primitive ones kept,
 * and a conserved one with the other conserved ones kept.
 */
export type Constraint = Readonly<Record<string, number | readonly number[] | { normal: number } | undefined>>;

/** A place on the boundary, and a time. */
export interface BoundaryPoint extends PointInTime {
  /** The outward unit normal. Where faces meet, it is their mean. */
  readonly normal: readonly number[];
}

/** A constraint, or a function that gives one from the point and the primitive variables there. */
export type Constrain<State = Values> = Constraint | ((point: BoundaryPoint, state: State) => Constraint);

/** What a constraint sets among the primitive variables, or among the conserved ones. */
interface Settings {
  readonly components: { offset: number; value: number }[];
  /** By the vector's first component. */
  readonly normalParts: { offset: number; value: number }[];
}
type Parsed = Readonly<Record<"primitive" | "conserved", Settings>>;

interface Target {
  readonly among: keyof Parsed;
  readonly offset: number;
  readonly count: number;
  readonly isPositive: boolean;
}

/** Every name that a constraint may use. One that is both primitive and conserved counts as primitive. */
function targetsOf({ slots }: Layout): Map<string, Target> {
  const entries = (["conserved", "primitive"] as const).flatMap((among) =>
    slots.flatMap(({ name, primitive, offset, components: count, positive }): [string, Target][] => {
      const whole = among === "primitive" ? primitive : name, target = { among, offset, count, isPositive: !!positive };
      const parts = count === 1 ? [] : [..."xyz".slice(0, count)];
      return [
        [whole, target],
        ...parts.map((axis, c): [string, Target] => [whole + axis, { ...target, offset: offset + c, count: 1 }]),
      ];
    })
  );
  return new Map(entries);
}

function parse(constraint: Constraint, targets: ReadonlyMap<string, Target>, dimension: number): Parsed {
  if (
    typeof constraint !== "object" || constraint === null || Array.isArray(constraint) || constraint instanceof Promise
  ) {
    throw new InputError(`It is ${quote(constraint)}, but must be an object of variables, or ({}) to hold nothing.`);
  }
  const parsed: Parsed = {
    primitive: { components: [], normalParts: [] },
    conserved: { components: [], normalParts: [] },
  };
  for (const [name, given] of Object.entries(constraint)) {
    if (!targets.has(name)) throw unknownName("variable", name, [...targets.keys()]);
    if (given === undefined) continue;
    const { among, offset, count, isPositive } = targets.get(name)!, { normal } = Object(given);
    if (count >= dimension && Number.isFinite(normal) && Object.keys(given).length === 1) {
      parsed[among].normalParts.push({ offset, value: normal });
      continue;
    }
    const values = count === 1 ? [given] : given === 0 ? Array(count).fill(0) : given;
    const isUsable = (value: number): boolean => Number.isFinite(value) && (!isPositive || value > 0);
    if (!Array.isArray(values) || values.length !== count || !values.every(isUsable)) {
      const single = isPositive ? "a number above 0" : "a finite number";
      const expected = count === 1 ? single : `a list of ${count} finite numbers, 0, or { normal: number }`;
      throw new InputError(`It has ${name} = ${quote(given)}, which must be ${expected}.`);
    }
    parsed[among].components.push(...values.map((value, c) => ({ offset: offset + c, value })));
  }
  return parsed;
}

const offsetsOf = (settings: Settings["components"]): number[] => settings.map(({ offset }) => offset);
const isEmpty = ({ components, normalParts }: Settings): boolean => components.length + normalParts.length === 0;
/** What is held, whatever the values. */
const outlineOf = ({ primitive, conserved }: Parsed): string =>
  [primitive, conserved].flatMap(Object.values).map((settings) => offsetsOf(settings).sort()).join(";");

/** Prepares to evaluate and check a constraint at a node whose primitive variables are `w`. */
function reader(
  sim: Simulation,
  constrain: Constrain,
): (node: number, normal: Vector, t: number, w: Float64Array) => Parsed {
  const { layout, space: { dimension } } = sim, targets = targetsOf(layout);
  const failure = (where: string, error: unknown): InputError =>
    new InputError(
      `the constraint${where} ${error instanceof InputError ? "is wrong. " : "threw: "}${messageOf(error)}`,
    );
  if (typeof constrain !== "function") {
    try {
      const parsed = parse(constrain, targets, dimension);
      return () => parsed;
    } catch (error) {
      throw failure("", error);
    }
  }
  return (node, normal, t, w) => {
    const state = Object.fromEntries(
      layout.slots.map((
        { primitive, offset, components },
      ) => [primitive, components > 1 ? [...w.subarray(offset, offset + components)] : w[offset]]),
    );
    try {
      return parse(constrain({ ...sim.point(node), t, normal }, state), targets, dimension);
    } catch (error) {
      throw failure(` at ${describePlace(placeOf(sim, node))}, t = ${Number(t.toPrecision(6))},`, error);
    }
  };
}

/** A boundary node, and the directions in which a normal part holds a vector there. */
interface Site {
  readonly node: number;
  readonly normal: Vector;
  readonly directions: readonly Vector[];
  /** The vector whose flux through the node's faces is their area. In a right-angled corner it is (1, 1). */
  readonly unitFlux: Vector;
}

function siteOf(node: number, own: readonly BoundaryFace[], all: readonly BoundaryFace[]): Site {
  const normal = meanNormal(own) ?? own[0].normal,
    sum = (of: (face: BoundaryFace) => number): number => own.reduce((total, face) => total + of(face), 0);
  const seen = sum((face) => face.area * Math.abs(along(normal, face.normal))), area = sum((face) => face.area);
  return { node, normal, directions: blockedDirections(all), unitFlux: normal.map((part) => part * area / seen) };
}

function apply({ components, normalParts }: Settings, site: Site, values: Float64Array, at: number): void {
  for (const { offset, value } of normalParts) {
    setParts(site.directions, values, at + offset, value ? site.unitFlux.map((part) => value * part) : undefined);
  }
  for (const { offset, value } of components) values[at + offset] = value;
}

/** The parts of the conserved state that a constraint holds at a node. */
function slidesOf(sim: Simulation, { node, directions }: Site, { primitive, conserved }: Parsed): Slide[] {
  const turned = offsetsOf(primitive.normalParts).flatMap((offset) => directions[0].map((_, axis) => offset + axis));
  const movedBy = (offsets: number[]): number[] =>
    movedComponents(sim, sim.layout.componentNames.map((_, c) => offsets.includes(c)));
  const moved = [...movedBy(offsetsOf(primitive.components)), ...movedBy(turned).filter((c) => !turned.includes(c))];
  return [
    ...offsetsOf([...primitive.normalParts, ...conserved.normalParts]).map((offset) => ({ node, offset, directions })),
    ...componentSlides([node], [...new Set([...moved, ...offsetsOf(conserved.components)])]),
  ];
}

/** The condition that keeps a constraint on some faces. `alike` has them and all others that make corners with them. */
export function constrained(
  sim: Simulation,
  faces: readonly BoundaryFace[],
  alike: readonly BoundaryFace[],
  constrain: Constrain,
): Condition {
  const { layout, space, state: { data: u, stride } } = sim, read = reader(sim, constrain);
  const own = facesByNode(space, faces), all = facesByNode(space, alike), w = new Float64Array(layout.width);
  const sites = ownedNodes(sim, faces).map((node) => siteOf(node, own.get(node)!, all.get(node)!));
  const first = sites.map(({ node, normal }) => read(node, normal, 0, initialValues(sim, node)));
  const outlines = first.map(outlineOf), varies = typeof constrain === "function";
  const isAdmissible = (): boolean =>
    w.every(Number.isFinite) && layout.slots.every(({ positive, offset }) => !positive || w[offset] > 0);

  function readAgain(k: number, time: number): Parsed | undefined {
    const { node, normal } = sites[k];
    let parsed;
    try {
      parsed = read(node, normal, time, w);
    } catch (error) {
      // A stage that has lost positivity is the step's fault and not the function's: the step's checks see to it.
      if (isAdmissible()) throw error;
      return;
    }
    if (outlineOf(parsed) === outlines[k]) return parsed;
    throw new InputError(
      `the constraint at ${describePlace(placeOf(sim, node))} holds other things at t = ${
        Number(time.toPrecision(6))
      } ` +
        "than at the start. Only their values may change.",
    );
  }

  return {
    slides: sites.flatMap((site, k) => slidesOf(sim, site, first[k])),
    impose(time) {
      for (let k = 0; k < sites.length; k++) {
        const site = sites[k], at = site.node * stride, setsPrimitives = !isEmpty(first[k].primitive);
        if (varies || setsPrimitives) layout.toPrimitive(u, at, w);
        const parsed = varies ? readAgain(k, time) : first[k];
        if (!parsed) continue;
        if (setsPrimitives) {
          apply(parsed.primitive, site, w, 0);
          layout.toConserved(w, u, at);
        }
        apply(parsed.conserved, site, u, at);
      }
    },
    holds({ nodes: [node], normal }) {
      const { primitive, conserved } = read(node, normal, 0, initialValues(sim, node));
      return {
        components: offsetsOf([...primitive.components, ...conserved.components]),
        normalParts: offsetsOf([...primitive.normalParts, ...conserved.normalParts]),
      };
    },
  };
}
