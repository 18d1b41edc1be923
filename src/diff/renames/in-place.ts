// Finds a property that stands where a dropped one of the same type stood.
import { printPropertyType, type Property, type TypeDef } from "../../language/index.js";
import { addTo } from "../../support/index.js";
import type { TypePair } from "../match/match.js";
import type { Pair } from "../match/names.js";

/** Each stretch of unmatched properties, by the kept property before it. */
function gapsIn(
  type: TypeDef,
  keptName: (property: Property) => string | undefined,
): Map<string, Property[]> {
  const gaps = new Map<string, Property[]>();
  let anchor = "";
  for (const property of type.properties.values()) {
    const name = keptName(property);
    if (name === undefined) addTo(gaps, anchor, property);
    else anchor = name;
  }
  return gaps;
}

/** `likely` are the pairs that are suggested already. */
export function replacedInPlace(
  types: TypePair,
  likely: readonly Pair<Property>[],
): Pair<Property>[] {
  const { pairs, added, dropped } = types.properties;
  if (added.length === 0 || dropped.length === 0) return [];
  const kept = new Map(
    [...pairs, ...likely].flatMap(({ before, after }) => [
      [before, after.name],
      [after, after.name],
    ]),
  );
  const old = gapsIn(types.before, (property) => kept.get(property));
  return [...gapsIn(types.after, (property) => kept.get(property))].flatMap(([anchor, news]) => {
    const olds = old.get(anchor) ?? [];
    return news.flatMap((after, index) => {
      const before = olds.length === news.length ? olds[index] : undefined;
      const isAlike = before && printPropertyType(before) === printPropertyType(after);
      return isAlike && after.inheritedFrom === undefined ? { before, after } : [];
    });
  });
}
