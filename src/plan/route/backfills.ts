// What must be done to the stored rows, and when.
import { acceptedProperty, membersOf, propertyNameOf, typeOf } from "../../diff/index.js";
import { clip, counted, listed } from "../../support/index.js";
import type { Backfill } from "../changes/catalogue/rule.js";
import { handlingOf, type Change } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";
import type { BackfillTask, RouteAction } from "./actions.js";
import { currentGraph, ROUTE_FILES, type RouteTarget } from "./target.js";

/** `Person.email`, or `Person(first, last)`, under the names that the graph has at that point. */
function subjectOf({ difference, evidence }: Change, side: "before" | "after"): string {
  const types = "types" in difference ? difference.types : undefined;
  const names =
    difference.kind === "constraint"
      ? membersOf(difference.slot)
      : [propertyNameOf(difference) ?? []].flat();
  const members = names
    .map((name) =>
      side === "before" && types ? (acceptedProperty(types, name)?.name ?? name) : name,
    )
    .join(", ");
  const { name } = types?.[side] ?? typeOf(difference);
  const subject =
    names.length > 1 ? `${name}(${members})` : [name, members].filter(Boolean).join(".");
  return (
    clip(subject, 100) + (evidence?.isConclusive ? ` (${counted(evidence.affected, "row")})` : "")
  );
}

const SENTENCES: Record<Backfill, (subjects: string) => string> = {
  fill: (subjects) =>
    `Give every row a value of ${subjects}, by a mutation or by loading the completed rows. One merge takes at most 8,192 rows of a type, and 32 MiB.`,
  deduplicate: (subjects) =>
    `Merge or correct the rows that share a value of ${subjects}. The apply checks them.`,
  embed: (subjects) => `Compute the vectors of ${subjects} for the stored rows.`,
  "load-edges": (subjects) => `Load the edges that every source node must have: ${subjects}.`,
};

export const backfillSentence = ({ backfill, changes, side }: BackfillTask): string =>
  SENTENCES[backfill](listed(changes.map((change) => subjectOf(change, side))));

/** The action for one kind of backfill, if any change asks for it. */
export function backfillActions(
  backfill: Backfill,
  side: BackfillTask["side"],
  comparison: Comparison,
  target: RouteTarget,
): RouteAction[] {
  const changes = comparison.changes.filter((change) => handlingOf(change)?.backfill === backfill);
  const work = { backfill, changes, side };
  if (changes.length === 0) return [];
  switch (backfill) {
    case "deduplicate":
      return [{ action: "manual", task: backfill, work }];
    case "embed":
      return [{ action: "embed", work }];
    case "fill":
    case "load-edges": {
      const graph = currentGraph(target);
      return [{ action: "load", mode: "merge", graph, file: ROUTE_FILES.backfill, work }];
    }
  }
}
