// Finds an added property that has the same position and the same type as a dropped property.
import { printPropertyType, type Property, type TypeDef } from "../../language/index.js";
import { addTo } from "../../support/index.js";
import type { TypePair } from "../match/match.js";
import type { Pair } from "../match/names.js";

/** Groups consecutive unmatched properties by the name of the kept property before them. */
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

/** `likely` holds the pairs that are already suggested as renames. They count as kept properties. */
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
