// Which hints a graph has no more use for.
import { allTypes, entityOf, TYPE_KINDS, type Hint } from "../../language/index.js";
import type { Comparison } from "../changes/compare.js";

/** The hints that are written in the proposed schema, by their offset, each with whether this graph has passed it. */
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
      // With both names in the graph, only its own copy of the hint shows that the rename was made.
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
