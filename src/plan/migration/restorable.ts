// Finds what an earlier migration dropped, and where in the proposed schema it can be restored.
import type { Pair } from "../../diff/index.js";
import {
  entityOf,
  isInteger,
  keyOf,
  printEmbed,
  type Property,
  type Schema,
  type TypeDef,
} from "../../language/index.js";
import type { Comparison } from "../changes/compare.js";
import { idIn, trace, type Version } from "../saved/lineage.js";
import { isEmbedded } from "./embeddings.js";

/** `before` is the type in the earlier migration's export, and `after` is the proposed type. */
export interface Restorable extends Pair<TypeDef> {
  /** True if the type itself was dropped, so its rows are restored too. */
  readonly hasRows: boolean;
  readonly properties: readonly Pair<Property>[];
}

export interface Restoration {
  readonly restorables: readonly Restorable[];
  /** The proposed entities that the plan itself adds back. */
  readonly addedBack: readonly string[];
  /** The dropped entities that the proposed schema lacks. */
  readonly missing: readonly string[];
  /** The node types whose ids are no longer those of the export. Nothing that needs those ids is restored. */
  readonly rekeyed: readonly string[];
}

const sameEmbedding = ({ before, after }: Pair<Property>): boolean =>
  printEmbed(before.annotations.embed) === printEmbed(after.annotations.embed) &&
  before.type.dimension === after.type.dimension;

/** Describes the key properties and their types, which together decide the text of a row's id. */
function keySignature(version: Version, type: TypeDef): string {
  const memberOf = (name: string): string => {
    const scalar = type.properties.get(name)?.type.scalar ?? "String";
    return `${idIn(version, type, name)} ${isInteger(scalar) ? "integer" : scalar}`;
  };
  return keyOf(type).map(memberOf).join();
}

/**
 * The signature of the key that made a type's ids. `versions` is ordered newest first. A type that loses
 * its key keeps the ids that it had.
 */
const idsAt = (versions: readonly Version[], typeId: string): string | undefined =>
  versions
    .flatMap((version) => {
      const type = version.types.get(typeId);
      return type ? keySignature(version, type) : [];
    })
    .find(Boolean);

/** `since` are the schemas that the graph is known to have had after the earlier migration, the oldest first. */
export function restorationOf(
  earlier: Comparison,
  since: readonly Schema[],
  { schemas }: Comparison,
): Restoration {
  const exported = trace(earlier.schemas.before, []);
  const past = [earlier.schemas.after, ...since].reduce(
    (known, schema) => [trace(schema, known), ...known],
    [exported],
  );
  // A hint in the proposed schema also links a type that was renamed in a migration that is not known.
  const known = [...past, trace(schemas.after, past)];
  const accepted = trace(schemas.before, known, { mayBeOlder: true });
  const proposed = trace(schemas.after, [accepted, ...known], { mayBeOlder: true });
  const rekeyed = new Set<string>();

  function hasOtherIds(type: TypeDef | undefined): boolean {
    const id = type ? idIn(exported, type) : "";
    const isOther = [accepted, proposed].some(
      (version) =>
        version.types.has(id) && idsAt([version, accepted, ...past], id) !== idsAt([exported], id),
    );
    if (isOther) rekeyed.add(proposed.types.get(id)?.name ?? type?.name ?? "");
    return isOther;
  }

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
    const ends = Object.values(before.endpoints ?? {}).map(({ text }) =>
      exported.schema.types.node.get(text),
    );
    if ((hasRows || dropped.length > 0) && [before, ...(hasRows ? ends : [])].some(hasOtherIds))
      return;
    if (hasRows && !accepted.types.has(id)) addedBack.push(entityOf(after));
    const properties = dropped.flatMap((property) => {
      const propertyId = idIn(exported, before, property.name);
      const again = proposed.properties.get(propertyId);
      if (!again) missing.push(entityOf(before, property.name));
      const pair = again && { before: property, after: again };
      // The text of a row that stayed may have changed since, so its vector is computed again.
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
  return { restorables, addedBack, missing, rekeyed: [...rekeyed] };
}
