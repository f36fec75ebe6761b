/** The roles, in the order in which their hooks fire. */
export const ROLES: readonly Role[] = [
  "equations",
  "physics",
  "viscosity",
  "cleaning",
  "boundary",
  "limiter",
  "integrator",
  "indicator",
  "output",
];

/** What a plugin is for. Hooks fire in this order of roles, whatever the order of the scenario's list. */
export type Role =
  | "equations"
  | "physics"
  | "viscosity"
  | "cleaning"
  | "boundary"
  | "limiter"
  | "integrator"
  | "indicator"
  | "output";
