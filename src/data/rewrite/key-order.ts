// A graph orders the members of a composite key by the names that they had when it was made. A rename
// keeps that order, and no schema shows it, so it is read off the ids of the stored rows.
import { acceptedProperty, type TypePair } from "../../diff/index.js";
import { keyOf } from "../../language/index.js";
import { compareText, parseJson } from "../../support/index.js";
import type { TupleText } from "../rows/members.js";
import { membersText, type NewRow } from "./new-row.js";

export interface KeyOrder {
  /** Takes a stored row, with the id that it has in the graph. */
  readonly learn: (row: NewRow) => void;
  readonly isKnown: () => boolean;
  /**
   * Returns a row's id. If the stored rows do not settle the order, the members are sorted by their accepted
   * names.
   */
  readonly idOf: TupleText<NewRow>;
}

/** Returns undefined if the key has fewer than two properties, since its order is then certain. */
export function startKeyOrder(types: TypePair): KeyOrder | undefined {
  const type = types.after;
  const ends = keyOf(type).filter((name) => name.startsWith("@"));
  const acceptedName = (name: string): string => acceptedProperty(types, name)?.name ?? name;
  const members = keyOf(type)
    .filter((name) => !ends.includes(name))
    .sort((a, b) => compareText(acceptedName(a), acceptedName(b)));
  if (members.length < 2) return undefined;
  const texts = new Map(members.map((name) => [name, membersText(type, [name])]));
  /** For each place in an id, the members that may stand there. */
  let candidates = members.map(() => members);
  let textOf: TupleText<NewRow> | undefined;
  const isKnown = (): boolean => candidates.every(({ length }) => length === 1);

  function order(): string[] {
    const chosen: string[] = [];
    for (const names of candidates) chosen.push(names.find((name) => !chosen.includes(name)) ?? "");
    return chosen.includes("") ? members : chosen;
  }

  return {
    isKnown,
    learn(row) {
      const parts = isKnown() ? undefined : parseJson(row.id ?? "");
      if (!Array.isArray(parts)) return;
      const narrowed = candidates.map((names, place) =>
        names.filter((name) => texts.get(name)?.(row) === parts[ends.length + place]),
      );
      if (narrowed.every(({ length }) => length > 0)) candidates = narrowed;
    },
    idOf: (row) => (textOf ??= membersText(type, [...ends, ...order()]))(row),
  };
}
