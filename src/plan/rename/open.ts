// The possible renames that the user has not decided on yet.
import type { Pair, Renames, Suggestion } from "../../diff/index.js";
import { entityName, TYPE_KINDS, type Schema } from "../../language/index.js";
import { cached } from "../../support/index.js";
import type { Comparison } from "../changes/compare.js";
import { parseEntityName } from "./target.js";

export interface OpenRenames {
  readonly likely: readonly Suggestion[];
  /** The renames for which only the property's type and place are evidence. */
  readonly lessSure: readonly Suggestion[];
}

/** Leaves out each rename whose drop is approved. */
export const openRenames = cached(
  ({ changes, suggestions, guesses }: Renames & Pick<Comparison, "changes">): OpenRenames => {
    const approved = new Set(changes.flatMap(({ approval, entity }) => (approval ? entity : [])));
    const isOpen = ({ droppedEntity }: Suggestion): boolean => !approved.has(droppedEntity);
    return { likely: suggestions.filter(isOpen), lessSure: guesses.filter(isOpen) };
  },
);

/** Returns the two arguments of `schema rename`. The first has its kind only if the name alone is ambiguous. */
export function namesOfRename(
  { droppedEntity, entity }: Suggestion,
  { before, after }: Pair<Schema>,
): [old: string, now: string] {
  const old = parseEntityName(droppedEntity);
  const now = parseEntityName(entity);
  const isAmbiguous = TYPE_KINDS.some(
    (kind) =>
      kind !== old.kind &&
      [before, after].some(({ types }) => types[kind].has(old.type) || types[kind].has(now.type)),
  );
  return [isAmbiguous ? droppedEntity : entityName(droppedEntity), now.property ?? now.type];
}
