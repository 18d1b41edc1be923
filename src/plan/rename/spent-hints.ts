// Finds the @rename_from hints that a graph no longer needs.
import { allTypes, entityOf, TYPE_KINDS, type Hint } from "../../language/index.js";
import type { Comparison } from "../changes/compare.js";

/** The hints in the proposed schema, keyed by offset. Each says whether this graph already has the rename. */
export function hintsPassed({ schemas, matching }: Comparison): Map<number, SpentHint> {
  const pairs = new Map(
    TYPE_KINDS.flatMap((kind) => [...matching[kind].pairs.values()]).map((pair) => [
      pair.after,
      pair.before,
    ]),
  );
  const hints = new Map<number, SpentHint>();
  for (const type of allTypes(schemas.after))
    for (const property of [undefined, ...type.properties.values()]) {
      const {
        name,
        annotations: { hint },
      } = property ?? type;
      if (!hint) continue;
      const before = pairs.get(type);
      const holder = property ? before?.properties : schemas.before.types[type.kind];
      const namesake = holder?.get(name);
      // If the graph has both names, only the same hint in the graph's schema shows that the rename was made.
      const isPassed =
        namesake !== undefined &&
        (!holder?.has(hint.name) || namesake.annotations.hint?.name === hint.name);
      // An interface comes before the nodes that inherit its hint.
      const earlier = hints.get(hint.start);
      hints.set(hint.start, {
        hint,
        entity: earlier?.entity ?? entityOf(type, property?.name),
        isPassed: isPassed && (earlier?.isPassed ?? true),
      });
    }
  return hints;
}

export interface SpentHint {
  readonly hint: Hint;
  readonly entity: string;
  readonly isPassed: boolean;
}
