// The keys that a rename changes in a query's result. A query that was rewritten for the rename is valid, but
// its deployed clients still read the old keys.
import type { Query } from "../../../grammar/query/tree.js";
import type { Span } from "../../../grammar/tokens.js";
import { resultKey, type Property, type Use } from "../../language/index.js";
import { cached, listed } from "../../support/index.js";
import type { Change } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";

export interface ResultKey {
  readonly from: string;
  readonly to: string;
}

interface RenamedKey extends ResultKey {
  readonly span: Span;
  readonly change: Change;
}

const renamesOf = cached(
  ({ changes }: Comparison): ReadonlyMap<Property, readonly [old: string, change: Change]> =>
    new Map(
      changes.flatMap((change) => {
        const { difference } = change;
        return difference.kind === "property-name"
          ? [[difference.after, [difference.before.name, change]] as const]
          : [];
      }),
    ),
);

/** Finds the result keys that change. `uses` is what the query uses under the proposed schema. */
export function renamedKeys(
  { read }: Query,
  uses: readonly Use[],
  comparison: Comparison,
): RenamedKey[] {
  const renames = renamesOf(comparison);
  if (renames.size === 0) return [];
  return (read?.items ?? []).flatMap((item) => {
    const use = uses.find(({ span }) => span.start >= item.start && span.end <= item.end);
    const rename = use?.property && renames.get(use.property);
    const to = resultKey(item);
    if (!rename || !to.endsWith(`.${use.property.name}`)) return [];
    const [old, change] = rename;
    return { from: to.replace(/\w+$/, old), to, span: use.span, change };
  });
}

export function describeRenamedKeys(keys: readonly ResultKey[]): string {
  const pairs = listed(
    keys.map(({ from, to }) => `${from} becomes ${to}`),
    "and",
    Infinity,
  );
  return `In this query's result, the key ${pairs}. Deployed clients still read the old ${keys.length > 1 ? "keys" : "key"}.`;
}
