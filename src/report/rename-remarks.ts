import { entityName } from "../language/index.js";
import type { Change, Plan } from "../plan/index.js";
import { cached } from "../support/index.js";

export const isHalfOfRename = ({ difference: { kind } }: Change): boolean =>
  kind.endsWith("-added") || kind.endsWith("-dropped");

/** A sentence for each change that a suggested hint would take away. */
export const renameRemarks = cached(({ changes, suggestions }: Plan): Map<Change, string> => {
  const byEntity = new Map<string, string>();
  for (const { entity, droppedEntity, renameFrom } of suggestions) {
    byEntity
      .set(droppedEntity, `Probably renamed to ${entityName(entity)}.`)
      .set(entity, `Probably renamed from ${renameFrom}.`);
  }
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
    return followsRename ? "No change once its endpoint has the rename hint." : undefined;
  };
  return new Map(
    changes.flatMap((change) => {
      const remark = remarkOn(change);
      return remark ? [[change, remark] as const] : [];
    }),
  );
});
