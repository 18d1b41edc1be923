// What the reports say of drops and additions that look like renames.
import type { Suggestion } from "../diff/index.js";
import { entityName } from "../language/index.js";
import { openRenames, type Change, type Plan } from "../plan/index.js";
import { cached, counted } from "../support/index.js";

export const isHalfOfRename = ({ difference: { kind } }: Change): boolean =>
  kind.endsWith("-added") || kind.endsWith("-dropped");

/** A sentence for each change that a suggested hint would take away. */
export const renameRemarks = cached((plan: Plan): Map<Change, string> => {
  const { changes } = plan;
  const { likely: suggestions, lessSure } = openRenames(plan);
  const byEntity = new Map<string, string>();
  for (const [renames, adverb] of [
    [lessSure, "Possibly"],
    [suggestions, "Probably"],
  ] as const)
    for (const { entity, droppedEntity, renameFrom } of renames)
      byEntity
        .set(droppedEntity, `${adverb} renamed to ${entityName(entity)}.`)
        .set(entity, `${adverb} renamed from ${renameFrom}.`);
  const likelyNames = new Map(
    suggestions.map(({ droppedEntity, entity }) => [droppedEntity, entityName(entity)]),
  );
  const remarkOn = (change: Change): string | undefined => {
    if (isHalfOfRename(change)) return byEntity.get(change.entity);
    if (change.difference.kind !== "endpoints") return undefined;
    const { before, after } = change.difference.types;
    const followsRename = (["from", "to"] as const).every((end) => {
      const old = before.endpoints?.[end].text ?? "";
      return (likelyNames.get(`node:${old}`) ?? old) === after.endpoints?.[end].text;
    });
    return followsRename
      ? "This change goes away once the rename of its endpoint is recorded."
      : undefined;
  };
  return new Map(
    changes.flatMap((change) => {
      const remark = remarkOn(change);
      return remark ? [[change, remark] as const] : [];
    }),
  );
});

/** Gives both names, as in "Person.phone to mobile". */
export const describeRename = ({ droppedEntity, entity }: Suggestion): string =>
  `${entityName(droppedEntity)} to ${entityName(entity).replace(/^.*\./, "")}`;

/** Says what the likely renames cost while they are not recorded. */
export function describeLikelyRenames(plan: Plan): string {
  const { explained, changes } = plan;
  const [subject, its] =
    openRenames(plan).likely.length === 1
      ? ["this rename is recorded, it counts", "its"]
      : ["these renames are recorded, they count", "their"];
  const broken = new Set(
    changes.flatMap(({ id, queries }) => (explained.has(id) ? (queries?.breaks ?? []) : [])),
  );
  const queries =
    broken.size > 0 ? `, and ${counted(broken.size, "query breaks", "queries break")}` : "";
  return `Until ${subject} as ${counted(explained.size, "change")}: ${its} data is deleted${queries}.`;
}
