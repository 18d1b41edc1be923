// Brings back what an earlier migration dropped, from that migration's export. It only fills what is empty,
// and leaves out whatever the graph would refuse now.
import {
  endNode,
  entityOf,
  type Property,
  type Schema,
  type TypeDef,
} from "../../language/index.js";
import { isEmbedded, type Comparison, type Restorable } from "../../plan/index.js";
import { cached } from "../../support/index.js";
import { idOf, valueGetter } from "../rows/members.js";
import { rowReader } from "../rows/parse.js";
import type { Row } from "../rows/row.js";
import { TextList } from "../tables/text-list.js";
import { TextSet } from "../tables/text-set.js";
import { carrier, NO_OVERRIDES } from "./carry.js";
import { propertiesOf, propertyIndex, type NewRow } from "./new-row.js";
import type { ValueOverrides } from "./overrides.js";
import { startVacancies, takesValue } from "./vacancies.js";

/** What became of the export's values of one property, or of its rows of one type. */
export interface RestoreCount {
  readonly entity: string;
  restored: number;
  /** How many were skipped because the graph already has a value or a row there. */
  present: number;
  /** How many were skipped because the value's row, or one of the edge's nodes, no longer exists. */
  orphaned: number;
  /** How many were skipped because the proposed schema refuses them. */
  refused: number;
}

export interface Restorer {
  /**
   * Call `seeEarlier` with each line of the earlier export, and then `seeStored` with each line of the
   * graph's export.
   */
  readonly seeEarlier: (text: string, line: number) => void;
  readonly seeStored: (text: string, line: number) => void;
  /**
   * For a type that gets values back, returns a function that puts them into `given`, which was made from the
   * stored row.
   */
  readonly fillerOf: (type: TypeDef) => ((given: NewRow, stored: Row) => NewRow) | undefined;
  /** The rows of the dropped types that the graph lacks. Ask for the nodes first. */
  readonly missingRows: (kind: "node" | "edge") => Iterable<NewRow>;
  readonly counts: () => RestoreCount[];
}

const newCount = (entity: string): RestoreCount => ({
  entity,
  restored: 0,
  present: 0,
  orphaned: 0,
  refused: 0,
});

export function startRestore(
  { schemas, matching }: Comparison,
  earlier: Schema,
  restorables: readonly Restorable[],
  { fills }: ValueOverrides,
): Restorer {
  const earlierReader = rowReader(earlier, { side: "accepted" });
  const storedReader = rowReader(schemas.before, { side: "accepted" });
  const vacancies = startVacancies(
    schemas.after,
    restorables.map(({ after }) => after),
  );
  const sources = restorables.map((restorable) => ({
    ...restorable,
    ids: new TextSet(),
    lines: new TextList(),
    rowCount: newCount(entityOf(restorable.after)),
    slots: restorable.properties.map(({ before, after }) => ({
      property: after,
      index: propertyIndex(restorable.after, after.name),
      get: valueGetter(before, after),
      count: newCount(entityOf(restorable.after, after.name)),
    })),
  }));
  type Source = (typeof sources)[number];
  const byEarlierType = new Map(sources.map((source) => [source.before, source]));
  const plainCarrier = cached((type: TypeDef) => {
    const pair = matching[type.kind].pairs.get(type.name);
    return pair && carrier(pair, NO_OVERRIDES, new Set(), false);
  });
  const earlierRow = ({ lines }: Source, index: number): Row | undefined =>
    index < 0 ? undefined : earlierReader.parse(lines.at(index), 0);

  function filled(source: Source, given: NewRow, stored: Row): NewRow {
    const old = earlierRow(source, source.ids.indexOf(given.id ?? ""));
    // A --fill must not count as a value of the graph, since it is only for what the export lacks.
    let row = plainCarrier(stored.type)?.(stored, given.id);
    if (!old || !row) return given;
    const values = [...given.values];
    for (const { property, index, get, count } of source.slots) {
      const value = get(old);
      if (value === undefined || isEmbedded(property)) continue;
      count.orphaned--;
      const candidate: NewRow = { ...row, values: row.values.with(index, value) };
      if (row.values[index] !== undefined) count.present++;
      else if (!takesValue(row.type, property, value) || !vacancies.claim(candidate, property))
        count.refused++;
      else {
        count.restored++;
        values[index] = value;
        row = candidate;
      }
    }
    return { ...given, values };
  }

  function revived({ after: type, slots }: Source, old: Row): NewRow {
    const valueOf = (property: Property): unknown =>
      slots.find((slot) => slot.property === property)?.get(old) ?? fills.get(property)?.value;
    return {
      type,
      line: 0,
      id: idOf(old),
      from: old.from,
      to: old.to,
      values: propertiesOf(type).map(valueOf),
    };
  }

  function fateOf(row: NewRow): Exclude<keyof RestoreCount, "entity"> {
    const { type, id = "", values } = row;
    if (vacancies.has(type, id)) return "present";
    const hasEnd = (end: "from" | "to"): boolean =>
      vacancies.has(endNode(schemas.after, type, end), row[end]);
    if (type.kind === "edge" && !(hasEnd("from") && hasEnd("to"))) return "orphaned";
    const fits = propertiesOf(type).every((property, index) =>
      takesValue(type, property, values[index]),
    );
    return fits && vacancies.claim(row) ? "restored" : "refused";
  }

  return {
    seeEarlier(text, line) {
      const row = earlierReader.parse(text, line);
      const source = row && byEarlierType.get(row.type);
      const id = source && idOf(row);
      if (!row || !source || id === undefined) return;
      const held = source.slots.filter(({ get }) => get(row) !== undefined);
      if (held.length === 0 && !source.hasRows) return;
      // A value counts as orphaned until its row is found.
      for (const { count } of held) count.orphaned++;
      if (source.ids.add(id) === source.lines.size) source.lines.push(text);
    },
    seeStored(text, line) {
      const row = storedReader.parse(text, line);
      const carried = row && plainCarrier(row.type)?.(row, idOf(row));
      if (carried) vacancies.add(carried);
    },
    fillerOf(type) {
      const source = sources.find(({ after }) => after === type);
      return source && ((given, stored) => filled(source, given, stored));
    },
    *missingRows(kind) {
      for (const source of sources.filter(({ hasRows, after }) => hasRows && after.kind === kind))
        for (let index = 0; index < source.lines.size; index++) {
          const row = revived(source, earlierRow(source, index) as Row);
          const fate = fateOf(row);
          source.rowCount[fate]++;
          if (fate === "restored") yield row;
        }
    },
    counts: () =>
      sources.flatMap(({ hasRows, rowCount, slots }) => {
        const counts = slots.map(({ count }) => count);
        if (!hasRows) return counts;
        // The values of a row that is missing are counted with that row.
        const ofPresentRows = counts.filter(({ restored, refused }) => restored + refused > 0);
        return [rowCount, ...ofPresentRows.map((count) => ({ ...count, orphaned: 0 }))];
      }),
  };
}
