import { InputError, messageOf, unknownName } from "../../numerics/support/errors.ts";
import { Layout, type Values } from "../../core/layout.ts";
import type { Dimension, Mesh } from "../../numerics/mesh/mesh.ts";
import type { Plan } from "../plan.ts";

const MOST_SAMPLES = 2000;

/** The variables whose errors a study measures. */
export interface ErrorFields {
  readonly dimension: Dimension;
  /** All that have true values. */
  readonly measured: readonly string[];
  /** The one that the user chose, or else those of them that are not the same everywhere. The first ranks. */
  readonly telling: readonly string[];
}

/** Some of each variable's true values, one list a component. */
function trueValues({ scenario, reference }: Plan, layout: Layout, mesh: Mesh): Map<string, ArrayLike<number>[]> {
  const { dimension, vertices } = mesh, count = vertices.length / dimension, samples: Values[] = [];
  for (let k = 0; !reference && scenario.exact && k < count; k += Math.ceil(count / MOST_SAMPLES)) {
    const [x, y = 0, z = 0] = vertices.subarray(k * dimension, (k + 1) * dimension);
    try {
      samples.push({ ...scenario.exact({ x, y, z, t: scenario.endTime }) });
    } catch (error) {
      throw new InputError(`The exact solution threw: ${messageOf(error)}`);
    }
  }
  return new Map(layout.slots.map(({ primitive, offset, components }) => [
    primitive,
    layout.componentNames.slice(offset, offset + components).flatMap((name, c): ArrayLike<number>[] => {
      if (reference) return [reference.column(name)].filter((column) => column !== undefined);
      return samples[0]?.[primitive] === undefined ? [] : [samples.map((at) => [at[primitive]].flat()[c] ?? 0)];
    }),
  ]));
}

/** Finds which errors there will be. That of a uniform variable, such as a vortex's density, says little. */
export async function errorFields(plan: Plan, chosen?: string): Promise<ErrorFields> {
  const { scenario: { mesh: source, nodes, degree, plugins }, scenarioDirectory: directory } = plan;
  const mesh = await source.build({ nodes, degree, directory }), { dimension } = mesh;
  const system = plugins.find(({ role }) => role === "equations")!.system!(dimension);
  const values = trueValues(plan, new Layout(system, plugins.flatMap(({ unknowns }) => unknowns ?? [])), mesh);
  const measured = [...values.keys()].filter((name) => values.get(name)!.length > 0);
  if (chosen !== undefined && !plan.reference && !plan.scenario.exact) {
    throw new InputError("--field chooses an error, but the scenario has no exact solution. Give a --reference too.");
  }
  if (chosen !== undefined && !measured.includes(chosen)) throw unknownName("field with an error", chosen, measured);
  const varying = measured.filter((name) => values.get(name)!.some((list) => new Set(Array.from(list)).size > 1));
  return { dimension, measured, telling: chosen ? [chosen] : varying.length > 0 ? varying : measured };
}
