import { join } from "node:path";
import { run } from "alfven";
import { trialPath } from "../../verify/case.ts";
import { FIXTURES } from "./trials.ts";

export const SCENARIO = join(FIXTURES, "adapted.ts"), RESTLESS = trialPath("restless");
export const solve = (set, options) => run(SCENARIO, { set, threads: 1, ...options });
export const changesOf = ({ interventions }) => interventions["changes of mesh"] ?? 0;
export const isConserved = ({ drift }) => Object.values(drift).every((change) => change < 1e-12);
