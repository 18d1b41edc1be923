import type { Property, TypeDef } from "../../language/index.js";
import { error, quote, suspect, type OnFinding } from "../../support/index.js";

export interface Pair<T> {
  readonly before: T;
  readonly after: T;
}

export interface Matched<T> {
  readonly pairs: readonly Pair<T>[];
  readonly added: readonly T[];
  readonly dropped: readonly T[];
}

/**
 * Old names to treat as `@rename_from` hints, keyed by the offset of the declaration. They show what a plan
 * would become if the hints were written.
 */
export type AssumedHints = ReadonlyMap<number, string>;

interface Scope {
  readonly report: OnFinding;
  readonly assumed: AssumedHints | undefined;
  /** Gives the error message for a hint that names something the accepted schema does not have. */
  readonly unknownHint: (name: string) => string;
}

/** Matches by equal name first, then by hint. What is left is added or dropped. */
export function matchNames<T extends TypeDef | Property>(
  accepted: ReadonlyMap<string, T>,
  proposed: ReadonlyMap<string, T>,
  { report, assumed, unknownHint }: Scope,
): Matched<T> {
  const pairs: Pair<T>[] = [];
  const added: T[] = [];
  const claims = new Map<string, string>();

  const hintFault = (name: string): string | undefined => {
    if (!accepted.has(name)) return unknownHint(name);
    if (proposed.has(name))
      return `${quote(name)} is still declared, so it cannot also be renamed. Remove its declaration, or remove this @rename_from.`;
    const rival = claims.get(name);
    return (
      rival &&
      `${quote(name)} is already renamed to ${quote(rival)}. Remove one of the two @rename_from hints.`
    );
  };

  for (const after of proposed.values()) {
    const { hint } = after.annotations;
    const namesake = accepted.get(after.name);
    if (namesake) {
      pairs.push({ before: namesake, after });
      if (hint && hint.name !== after.name && accepted.has(hint.name)) {
        const isSpent = namesake.annotations.hint?.name === hint.name;
        const message = isSpent
          ? `This @rename_from was already used, and ${quote(hint.name)} now names something else. Delete the @rename_from.`
          : `This @rename_from is ignored because ${quote(after.name)} already exists, so the data of ${quote(hint.name)} will not move. Rename or drop the existing ${quote(after.name)} in a separate migration first. If the rename is already done, delete the @rename_from.`;
        report(suspect("ignored-hint", hint, message));
      }
      continue;
    }
    const oldName = hint?.name ?? assumed?.get(after.start);
    const fault = oldName === undefined ? undefined : hintFault(oldName);
    if (hint && fault) report(error("invalid-hint", hint, fault));
    const before = oldName === undefined || fault ? undefined : accepted.get(oldName);
    if (before) {
      claims.set(before.name, after.name);
      pairs.push({ before, after });
    } else {
      added.push(after);
    }
  }
  const dropped =
    pairs.length === accepted.size
      ? []
      : [...accepted.values()].filter(({ name }) => !proposed.has(name) && !claims.has(name));
  return { pairs, added, dropped };
}
