// When several rows of one type are duplicates, keeps the last. The rows are held in memory until then.
import { keyOf, type TypeDef } from "../../language/index.js";
import type { OriginalIds } from "./graph.js";
import { membersText, type NewRow } from "./new-row.js";
import type { RowWriter } from "./output.js";

interface Held {
  readonly row: NewRow;
  readonly original: OriginalIds;
}

export interface Deduper {
  readonly place: RowWriter["place"];
  /** Passes on the rows that are kept. A later duplicate of a row that was passed on is dropped. */
  flush(): void;
}

/** With no key, an id is arbitrary, and a `@unique` says which rows are the same. */
function identityOf(type: TypeDef): (row: NewRow) => unknown {
  const members =
    keyOf(type).length > 0
      ? keyOf(type)
      : type.constraints.find(({ kind }) => kind === "unique")?.members;
  return members ? membersText(type, members) : ({ id }) => id;
}

export function startDedupe(
  type: TypeDef,
  withNewEnds: (row: NewRow, original: OriginalIds) => NewRow,
  place: RowWriter["place"],
  onDropped: (loser: Held, winner: Held) => void,
): Deduper {
  const identify = identityOf(type);
  const held = new Map<string, Held>();
  let isFlushed = false;
  return {
    place(row, original) {
      const identity = identify(withNewEnds(row, original));
      if (typeof identity !== "string") {
        place(row, original);
        return;
      }
      const earlier = held.get(identity);
      if (earlier && isFlushed) {
        onDropped({ row, original }, earlier);
        return;
      }
      // Edges to a dropped duplicate are redirected to the node that is kept.
      const mergedIds = earlier?.original.mergedIds ?? [];
      mergedIds.push(...(earlier?.original.ids ?? []));
      const kept = { row, original: { ...original, mergedIds } };
      held.set(identity, kept);
      if (earlier) onDropped(earlier, kept);
      if (isFlushed) place(row, original);
    },
    flush() {
      if (isFlushed) return;
      isFlushed = true;
      for (const { row, original } of held.values()) place(row, original);
    },
  };
}
