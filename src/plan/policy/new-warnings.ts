import { groupBy } from "../../support/index.js";
import type { Plan } from "../plan.js";

const kindOf = ({ code, message }: { readonly code: string; readonly message: string }): string =>
  `${code} ${message}`;

/** Whether the plan warns of anything that the accepted schema does not have too. */
export function hasNewWarnings({ schemas, diagnostics }: Plan): boolean {
  const known = groupBy(schemas.before.findings, kindOf);
  // What is said of other files, such as an approval that waits for its deploy, is no news here.
  const warnings = groupBy(
    diagnostics.filter(({ file }) => file === schemas.after.source.name),
    kindOf,
  );
  return [...warnings].some(
    ([kind, { length }]) => length > new Set(known.get(kind)?.map(({ start }) => start)).size,
  );
}
