import { useLatest, useQuery } from "../api";
import { type Role, Viewer } from "../generated/operations";

/** Whether the caller may act in this role. Undefined until the server has said so. */
export function useHasRole(role: Role): boolean | undefined {
  // A key that has just expired must not take away a form with its entries.
  const viewer = useLatest(useQuery(Viewer, {}).outcome?.data?.viewer);
  return viewer?.roles.some((own) => own === role || own === "ADMIN");
}
