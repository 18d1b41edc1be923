import { groupBy } from "../../support/index.js";
import type { Plan } from "../plan.js";
import { STALE_APPROVAL } from "./approvals.js";

const kindOf = ({ code, message }: { readonly code: string; readonly message: string }): string =>
  `${code} ${message}`;

/** Whether the plan warns of anything that the accepted schema does not have too. */
export function hasNewWarnings({ schemas, diagnostics }: Plan): boolean {
  const known = groupBy(schemas.before.findings, kindOf);
  // An approval outlives its pull request until the deploy is accepted.
  const warnings = groupBy(
    diagnostics.filter(({ code }) => code !== STALE_APPROVAL),
    kindOf,
  );
  return [...warnings].some(
    ([kind, { length }]) => length > new Set(known.get(kind)?.map(({ start }) => start)).size,
  );
}
