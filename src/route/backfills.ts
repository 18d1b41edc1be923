// What must be done to the stored rows, and when.
import type { RuleName } from "../changes/catalogue/index.js";
import type { Change } from "../changes/change.js";
import { membersOf, propertyNameOf, typeOf } from "../differ/difference.js";
import { acceptedProperty } from "../match/match.js";
import { clip, counted, listed } from "../text/words.js";
import type { RouteStep } from "./route.js";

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

const backfill =
  (rules: readonly RuleName[], describe: (subjects: string) => string) =>
  (changes: readonly Change[], side: "before" | "after"): RouteStep[] => {
    const due = changes.filter((change) => change.class !== "safe" && rules.includes(change.rule));
    const subjects = listed(due.map((change) => subjectOf(change, side)));
    return due.length === 0 ? [] : [{ description: describe(subjects) }];
  };

export const fillSteps = backfill(
  ["required-property-added", "property-made-required"],
  (subjects) =>
    `Give every row a value of ${subjects}, by a mutation or by loading the completed rows. One merge takes at most 8,192 rows of a type, and 32 MiB.`,
);

export const deduplicateSteps = backfill(
  ["unique-added"],
  (subjects) =>
    `Merge or correct the rows that share a value of ${subjects}. The apply checks them.`,
);

export const embedSteps = backfill(
  ["embedded-vector-added", "embed-added", "embed-changed"],
  (subjects) => `Compute the vectors of ${subjects} for the stored rows.`,
);

export const requiredEdgeSteps = backfill(
  ["required-edge-added"],
  (subjects) => `Load the edges that every source node must have: ${subjects}.`,
);
