// What an earlier migration dropped, and where the proposed schema has room for it again.
import type { Pair } from "../../diff/index.js";
import { entityOf, printEmbed, type Property, type TypeDef } from "../../language/index.js";
import type { Comparison } from "../changes/compare.js";
import { idIn, trace } from "../saved/lineage.js";
import { isEmbedded } from "./embeddings.js";

/** `before` is the type in the earlier migration's export, and `after` is the proposed type. */
export interface Restorable extends Pair<TypeDef> {
  /** The whole type was dropped, so its rows come back too. */
  readonly hasRows: boolean;
  readonly properties: readonly Pair<Property>[];
}

export interface Restoration {
  readonly restorables: readonly Restorable[];
  /** The proposed entities that the plan itself adds back. */
  readonly addedBack: readonly string[];
  /** The dropped entities that the proposed schema lacks. */
  readonly missing: readonly string[];
}

const sameEmbedding = ({ before, after }: Pair<Property>): boolean =>
  printEmbed(before.annotations.embed) === printEmbed(after.annotations.embed) &&
  before.type.dimension === after.type.dimension;

export function restorationOf(earlier: Comparison, { schemas }: Comparison): Restoration {
  const exported = trace(earlier.schemas.before, []);
  const migrated = trace(earlier.schemas.after, [exported]);
  const accepted = trace(schemas.before, [migrated, exported], { mayBeOlder: true });
  const proposed = trace(schemas.after, [accepted, migrated, exported], { mayBeOlder: true });
  const restorables: Restorable[] = [];
  const addedBack: string[] = [];
  const missing: string[] = [];

  function add(before: TypeDef, dropped: readonly Property[], hasRows: boolean): void {
    const id = idIn(exported, before);
    const after = proposed.types.get(id);
    const hasSameEnds = (["from", "to"] as const).every(
      (end) =>
        exported.ids.get(`node:${before.endpoints?.[end].text ?? ""}`) ===
        proposed.ids.get(`node:${after?.endpoints?.[end].text ?? ""}`),
    );
    if (!after || (hasRows && !hasSameEnds)) {
      missing.push(
        ...(hasRows ? [entityOf(before)] : dropped.map(({ name }) => entityOf(before, name))),
      );
      return;
    }
    if (hasRows && !accepted.types.has(id)) addedBack.push(entityOf(after));
    const properties = dropped.flatMap((property) => {
      const propertyId = idIn(exported, before, property.name);
      const again = proposed.properties.get(propertyId);
      if (!again) missing.push(entityOf(before, property.name));
      const pair = again && { before: property, after: again };
      // The text of a row that stayed may have changed since, so its vector is computed anew.
      if (!pair || (isEmbedded(again) && !(hasRows && sameEmbedding(pair)))) return [];
      if (!hasRows && !accepted.properties.has(propertyId))
        addedBack.push(entityOf(after, again.name));
      return pair;
    });
    if (hasRows || properties.length > 0) restorables.push({ before, after, hasRows, properties });
  }

  for (const { pairs, dropped } of [earlier.matching.node, earlier.matching.edge]) {
    for (const type of dropped) add(type, [...type.properties.values()], true);
    for (const { before, properties } of pairs.values()) add(before, properties.dropped, false);
  }
  return { restorables, addedBack, missing };
}
