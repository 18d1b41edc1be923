// Takes each row through several entries in one pass. An entry gets the row as it would in a migration of
// its own: with the names that it was saved with, and with what the earlier entries wrote.
import type { TypePair } from "../../diff/index.js";
import type { Release } from "../../engine/index.js";
import { isInKey, keyOf, type TypeDef } from "../../language/index.js";
import { idIn, type Chain, type Span, type Version } from "../../plan/index.js";
import { fieldAt } from "../../support/index.js";
import { idOf } from "../rows/members.js";
import { rowReader } from "../rows/parse.js";
import { RowError, type Row } from "../rows/row.js";
import { carrier } from "./carry.js";
import {
  asExported,
  cellOf,
  hasSameType,
  propertyIds,
  valueAs,
  type Cell,
  type HeldRow,
} from "./held-row.js";
import { propertiesOf, type NewRow } from "./new-row.js";
import type { ValueOverrides } from "./overrides.js";
import {
  applyTransform,
  asObject,
  exposed,
  isSameValue,
  toNewRow,
  type Transform,
  type Transforms,
} from "./transform.js";
import { madeId } from "./transformed.js";

/** One entry's steps, read against its own schemas. */
export interface LegConversion extends Span, Transforms {
  readonly overrides: ValueOverrides;
  readonly reversed: ReadonlyMap<TypeDef, TypePair>;
}

/** Rows are returned directly, unless a transform is `async`. */
type Rows<T> = T[] | Promise<T[]>;

const whenReady = <T, U>(rows: Rows<T>, next: (rows: T[]) => Rows<U>): Rows<U> =>
  Array.isArray(rows) ? next(rows) : rows.then(next);

const NEW_IDS =
  "a saved entry changes this row's key, and a later transform expects the new id. Deploy the commit that added that entry first, and then deploy this commit";

function hasSameIdentity(row: NewRow, given: NewRow): boolean {
  if (keyOf(row.type).length === 0) return row.id === given.id;
  return propertiesOf(row.type).every(
    ({ name }, index) =>
      !isInKey(row.type, name) || isSameValue(row.values[index], given.values[index]),
  );
}

/** Gives the row the id that it would get if this entry were migrated on its own. */
function withId(row: NewRow, index: number, given: NewRow): NewRow {
  const unkeyedId = keyOf(row.type).length === 0 ? madeId(given, index) : undefined;
  return { ...row, id: row.id ?? (index === 0 ? given.id : unkeyedId) };
}

interface Surroundings {
  readonly accepted: Version;
  readonly release: Release;
  readonly hasLaterTransform: boolean;
}

function legRunner(
  { before, after, overrides, reversed, transform, dropped }: LegConversion,
  { accepted, release, hasLaterTransform }: Surroundings,
): (held: HeldRow) => Rows<HeldRow> {
  const reader = rowReader(after.schema, { side: "proposed", strict: true });
  const cellsOf = (held: HeldRow, version: Version, type: TypeDef): (Cell | undefined)[] =>
    propertyIds(version)(type).map((id) => cellOf(held, id, accepted));

  /** The row as an export just before the entry would have it. */
  function exportedRow(held: HeldRow, version: Version, type: TypeDef): Row {
    const cells = cellsOf(held, version, type);
    const entries = propertiesOf(type).flatMap((property, index): [string, unknown][] => {
      const cell = cells[index];
      const value =
        cell && hasSameType(cell.property, property)
          ? cell.value
          : asExported(valueAs(cell, property), property.type, release);
      return value === undefined && release.modernRows ? [] : [[property.name, value ?? null]];
    });
    const row = { ...held, type, data: Object.fromEntries(entries) };
    const id = idOf(row);
    return { ...row, id, data: release.modernRows ? row.data : { id, ...row.data } };
  }

  function editsOf({ type, values }: NewRow, isEdit: (index: number) => boolean): [string, Cell][] {
    const ids = propertyIds(after)(type);
    return propertiesOf(type).flatMap((property, index) =>
      isEdit(index)
        ? [
            [
              ids[index] ?? "",
              { property, value: asExported(values[index], property.type, release) },
            ],
          ]
        : [],
    );
  }

  const made = (row: NewRow): HeldRow => ({
    ...row,
    typeId: idIn(after, row.type),
    edits: new Map(editsOf(row, () => true)),
  });

  function continued(held: HeldRow, row: NewRow): HeldRow {
    const ids = propertyIds(after)(row.type);
    const cells = cellsOf(held, after, row.type);
    const edits = editsOf(row, (index) => {
      const property = propertiesOf(row.type)[index];
      if (!property) return false;
      const isChanged = !isSameValue(
        exposed(row.values[index]),
        exposed(valueAs(cells[index], property)),
      );
      if (isChanged && hasLaterTransform && isInKey(row.type, property.name))
        throw new RowError(row.line, NEW_IDS);
      // Later entries must see a value that this entry converts in its new type.
      const old = before.properties.get(ids[index] ?? "");
      return isChanged || (old !== undefined && old.type.scalar !== property.type.scalar);
    });
    const { id, from, to } = row;
    return { ...held, id, from, to, edits: new Map([...held.edits, ...edits]) };
  }

  function carried(held: HeldRow, type: TypeDef, original: Row): NewRow {
    const cells = cellsOf(held, after, type);
    const values = propertiesOf(type).map((property, index) =>
      valueAs(cells[index], property, overrides),
    );
    const { line, id, from, to } = original;
    return reversed.has(original.type)
      ? { type, line, id, from: to, to: from, values }
      : { type, line, id, from, to, values };
  }

  return (held) => {
    const old = before.types.get(held.typeId);
    const kept = after.types.get(held.typeId);
    const original = old ? exportedRow(held, before, old) : kept && exportedRow(held, after, kept);
    if (!original) return [held];
    const reversal = reversed.get(original.type);
    const given = kept
      ? carried(held, kept, original)
      : reversal
        ? carrier(reversal, overrides, new Set(), true)(original, original.id)
        : toNewRow(original);
    const isGone = !kept && !reversal;
    const step = isGone ? dropped : transform;
    const rows = step ? applyTransform(step, given, original, reader) : isGone ? [] : [given];
    return whenReady(rows, (all) => {
      const ofKept = all.filter(({ type }) => type === kept);
      // The stored row may have values that this entry does not know. One output row inherits those values.
      const heir = ofKept.find((row) => hasSameIdentity(row, given)) ?? ofKept[0];
      return all.map((row, index) => {
        const named = withId(row, index, given);
        return row === heir ? continued(held, named) : made(named);
      });
    });
  };
}

export interface ChainedTransforms extends Required<Transforms> {
  /**
   * The accepted properties whose values an entry changed and that are dropped later. The set grows as the
   * rows are converted.
   */
  readonly editedBeforeDrop: ReadonlySet<string>;
}

/** The whole chain as one transform. */
export function chainedTransforms(
  { before: accepted, after: proposed }: Chain,
  legs: readonly LegConversion[],
  release: Release,
): ChainedTransforms {
  const editedBeforeDrop = new Set<string>();
  const acceptedEntities = new Map(Array.from(accepted.ids, ([entity, id]) => [id, entity]));
  const reader = rowReader(accepted.schema, { side: "accepted" });
  const runners = legs.map((leg, index) =>
    legRunner(leg, {
      accepted,
      release,
      hasLaterTransform: legs.slice(index + 1).some((later) => later.transform ?? later.dropped),
    }),
  );

  function noteDroppedEdits({ edits }: HeldRow): void {
    for (const id of edits.keys()) {
      const entity = proposed.properties.has(id) ? undefined : acceptedEntities.get(id);
      if (entity !== undefined) editedBeforeDrop.add(entity);
    }
  }

  /** `given` is the stored row under the proposed schema, with no entry applied. */
  function finished(held: HeldRow, given: object): object[] {
    noteDroppedEdits(held);
    const type = proposed.types.get(held.typeId);
    if (!type) return [];
    const ids = propertyIds(proposed)(type);
    const entries = propertiesOf(type).map((property, index): [string, unknown] => {
      const edit = held.edits.get(ids[index] ?? "");
      const unedited = held.stored && fieldAt(given, "data", property.name);
      return [property.name, edit ? exposed(valueAs(edit, property)) : unedited];
    });
    return [asObject({ ...held, type }, Object.fromEntries(entries))];
  }

  const transform: Transform = (given, original) => {
    const stored = reader.read(original, 0);
    const first: HeldRow = {
      ...stored,
      typeId: idIn(accepted, stored.type),
      stored,
      edits: new Map(),
    };
    const last = runners.reduce<Rows<HeldRow>>(
      (rows, run) =>
        whenReady(rows, (all) =>
          all.reduce<Rows<HeldRow>>((done, held) => {
            // An entry that drops the row's type ends the row here.
            noteDroppedEdits(held);
            return whenReady(done, (list) => whenReady(run(held), (more) => [...list, ...more]));
          }, []),
        ),
      [first],
    );
    return whenReady(last, (rows) => rows.flatMap((held) => finished(held, given)));
  };
  return { transform, dropped: transform, editedBeforeDrop };
}
