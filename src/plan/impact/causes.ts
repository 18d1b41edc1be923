// Finds which changes make a query fail.
import { propertyNameOf, type Difference } from "../../diff/index.js";
import { entityOf, QueryFault, type Use } from "../../language/index.js";
import { cached, groupBy } from "../../support/index.js";
import type { Change } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";

/** The changes, grouped by the name that their type or property had in the accepted schema. */
const byAcceptedEntity = cached(({ changes }: Comparison) =>
  groupBy(changes, ({ difference, entity }) => {
    if (!("types" in difference)) return entity;
    const name = "before" in difference ? difference.before.name : propertyNameOf(difference);
    return entityOf(difference.types.before, name);
  }),
);

export const changesByEntity = cached(({ changes }: Comparison) =>
  groupBy(changes, ({ entity }) => entity),
);

const ofKinds = (changes: readonly Change[], ...kinds: Difference["kind"][]): Change[] =>
  changes.filter(({ difference }) => kinds.includes(difference.kind));

/**
 * Finds the changes that cause a fault. `before` is what the query uses under the accepted schema. `after`
 * is what it uses under the proposed schema, up to the fault.
 */
export function causesOf(
  fault: QueryFault,
  before: readonly Use[],
  after: readonly Use[],
  comparison: Comparison,
): Change[] {
  const changesOf = (uses: readonly Use[]): Change[] =>
    uses.flatMap(
      ({ type, property }) =>
        byAcceptedEntity(comparison).get(entityOf(type, property?.name)) ?? [],
    );
  const here = changesOf(
    before.filter(({ span }) => span.start >= fault.span.start && span.end <= fault.span.end),
  );
  const named = fault.entities.flatMap((entity) => changesByEntity(comparison).get(entity) ?? []);
  const reached = after.flatMap(
    ({ type }) => changesByEntity(comparison).get(entityOf(type)) ?? [],
  );
  const isUnknownName = ["T1", "T2", "T4", "T6", "T10", "T11", "T15"].includes(fault.code);
  const attempts = [
    ofKinds(named, "property-added", "nullability", "property-name", "value-type", "embed").concat(
      named.filter(({ difference }) => fault.code === "T27" && difference.kind === "constraint"),
    ),
    isUnknownName
      ? ofKinds(here, "type-name", "type-dropped", "property-name", "property-dropped")
      : [],
    ofKinds(here, "value-type", "endpoints"),
    // A variable or a name now stands for another type.
    [
      ...ofKinds(changesOf(before), "endpoints"),
      ...ofKinds(reached, "type-added", "type-name", "endpoints"),
    ],
    changesOf(before),
    comparison.changes,
  ];
  return [...new Set(attempts.find(({ length }) => length > 0))];
}
