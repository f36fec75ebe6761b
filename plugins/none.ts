import { type Plugin, unknownName } from "../toolkit.ts";

const OPTIONAL_ROLES = ["viscosity", "cleaning", "limiter"];

/** Leaves a role empty, where it would otherwise get its default. */
export function none(role: "viscosity" | "cleaning" | "limiter"): Plugin {
  if (!OPTIONAL_ROLES.includes(role)) throw unknownName("role to leave empty:", role, OPTIONAL_ROLES);
  return { name: "none", role };
}
