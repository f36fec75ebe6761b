import { errorOf, type Flags, projectFile, type Run, solve } from "./solver.ts";

/** A problem whose error is known at its end. */
export interface Problem {
  readonly title: string;
  /** The variable whose error counts. */
  readonly variable: string;
  run(flags: Flags): Promise<Run>;
}

function problem(title: string, variable: string, scenario: string, fixed: Flags): Problem {
  return { title, variable, run: (flags) => solve(scenario, { ...fixed, ...flags }) };
}

/** The problems for which Athena++'s errors are known. */
export const PROBLEMS = {
  "orszag-tang": problem("Orszag-Tang to t = 0.5", "rho", "orszag-tang", {
    "end-time": 0.5,
    "reference": projectFile("verify/reference/orszag-tang.csv"),
  }),
  "vortex": problem("Vortex to t = 2", "B", "vortex", { "end-time": 2 }),
  "brio-wu": problem("Brio-Wu to t = 0.1", "rho", "brio-wu", {
    "end-time": 0.1,
    "reference": projectFile("verify/reference/brio-wu.csv"),
  }),
} as const;

/** Athena++'s optimised build takes 0.65 A for it, on 192 by 192 cells, with an error of 5.4e-2. */
export const SHOCK_CLOUD: Problem = problem("Shock and cloud", "rho", "shock-cloud", {
  reference: projectFile("verify/reference/shock-cloud.csv"),
});

/** The least size at which a problem's error is at most `error`, going from the scenario's own and at its degree. */
export async function sizeFor({ run, variable }: Problem, error: number): Promise<number> {
  const first = await run({}), isEnough = (one: Run): boolean => errorOf([one], variable) <= error;
  const step = 2 * first.summary.configuration.degree;
  let nodes = first.summary.configuration.nodes!;
  if (isEnough(first)) {
    for (const stride of [4 * step, step]) while (isEnough(await run({ nodes: nodes - stride }))) nodes -= stride;
  } else while (!isEnough(await run({ nodes: nodes += step })));
  return nodes;
}

export type ProblemName = keyof typeof PROBLEMS;
