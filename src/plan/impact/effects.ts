// Finds how a plan alters a query that is valid under both schemas. The engine does not report this.
import { typeOf } from "../../diff/index.js";
import type { TypeDef, Use } from "../../language/index.js";
import { addTo, cached, groupBy } from "../../support/index.js";
import { CATALOGUE } from "../changes/catalogue/all.js";
import type { Change } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";
import { effectOfEdge, effectOnType } from "./types.js";
import { effectOnValue } from "./values.js";

export interface QueryEffect {
  readonly use: Use;
  readonly message: string;
  readonly change: Change;
}

interface ChangeIndex {
  /** The changes, grouped by the proposed type that they belong to. */
  readonly own: ReadonlyMap<TypeDef, readonly Change[]>;
  /** The changes to edges, grouped by the name of each node at an old or new end of the edge. */
  readonly atNode: ReadonlyMap<string, readonly Change[]>;
}

const indexOf = cached(({ changes }: Comparison): ChangeIndex => {
  const atNode = new Map<string, Change[]>();
  for (const change of changes) {
    const { difference } = change;
    const edges =
      "types" in difference ? [difference.types.before, difference.types.after] : [difference.type];
    const names = edges.flatMap(({ endpoints }) =>
      endpoints ? [endpoints.from.text, endpoints.to.text] : [],
    );
    for (const name of new Set(names)) addTo(atNode, name, change);
  }
  return { own: groupBy(changes, ({ difference }) => typeOf(difference)), atNode };
});

/** Finds the effects on one query. `uses` is what the query uses under the proposed schema. */
export function effectsOn(uses: readonly Use[], comparison: Comparison): QueryEffect[] {
  const { own, atNode } = indexOf(comparison);
  const { release } = comparison.engine;
  const effects: QueryEffect[] = [];
  for (const use of uses) {
    const note = (change: Change, message: string | undefined): void => {
      if (message !== undefined) effects.push({ use, message, change });
    };
    // The rule's own class is used, because evidence about stored rows does not cover what a query writes.
    for (const change of own.get(use.type) ?? []) {
      const judged = { ...change, class: CATALOGUE[change.rule].class };
      note(change, use.property ? effectOnValue(use, judged) : effectOnType(use, judged, release));
    }
    if (use.property || use.type.kind !== "node") continue;
    for (const change of atNode.get(use.type.name) ?? [])
      note(change, effectOfEdge(use, change, { release, uses }));
  }
  return effects;
}
