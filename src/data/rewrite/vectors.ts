// Keeps each @embed vector consistent with its source text, after the data steps have made a row.
import { acceptedProperty, type TypePair } from "../../diff/index.js";
import type { Property, TypeDef } from "../../language/index.js";
import type { EmbedRun } from "../../plan/index.js";
import { cached } from "../../support/index.js";
import { valueGetter } from "../rows/members.js";
import type { Getter, Row } from "../rows/row.js";
import { AWAITED, propertyIndex, type NewRow } from "./new-row.js";
import { isSameValue } from "./transform.js";

/** The stored row that a new row was made from. */
export interface Origin {
  readonly row: Row;
  readonly types: TypePair;
}

/** `isNew` is true for an extra row that a transform added, as opposed to the row that replaces the origin. */
export type SettleVectors = (row: NewRow, origin?: Origin, isNew?: boolean) => NewRow;

interface Slot {
  readonly property: Property;
  readonly index: number;
  readonly textIndex: number;
  readonly isRefresh: boolean;
  readonly storedOf: (types: TypePair) => { readonly text: Getter; readonly vector: Getter };
}

function slotOf(type: TypeDef, property: Property, isRefresh: boolean): Slot {
  const source = property.annotations.embed?.source ?? "";
  const getter = (types: TypePair, name: string): Getter =>
    valueGetter(acceptedProperty(types, name), type.properties.get(name));
  return {
    property,
    index: propertyIndex(type, property.name),
    textIndex: propertyIndex(type, source),
    isRefresh,
    storedOf: cached((types: TypePair) => ({
      text: getter(types, source),
      vector: getter(types, property.name),
    })),
  };
}

/** The engine treats a text that has only white space as no text. */
export const hasText = (text: unknown): boolean =>
  typeof text === "string" && /\P{White_Space}/u.test(text);

/** A vector that a data step supplies is kept. An empty vector stays empty if its text is unchanged. */
function settled(slot: Slot, row: NewRow, origin: Origin | undefined, isNew: boolean): unknown {
  const vector = row.values[slot.index];
  const text = row.values[slot.textIndex];
  if (slot.isRefresh && origin?.types.after === row.type) {
    const stored = slot.storedOf(origin.types);
    const isSameText = text === stored.text(origin.row);
    if (isSameText && !isNew) return vector;
    if (vector !== undefined && (isSameText || !isSameValue(vector, stored.vector(origin.row))))
      return vector;
  } else if (vector !== undefined) return vector;
  return hasText(text) || !slot.property.nullable ? AWAITED : undefined;
}

export function vectorSettler(runs: readonly EmbedRun[]): SettleVectors {
  const slots = new Map<TypeDef, Slot[]>();
  for (const { vectors, isRefresh } of runs)
    for (const { type, property } of vectors)
      slots.set(type, [...(slots.get(type) ?? []), slotOf(type, property, isRefresh)]);
  return (row, origin, isNew = false) => {
    const own = slots.get(row.type);
    if (!own) return row;
    const values = [...row.values];
    for (const slot of own) values[slot.index] = settled(slot, row, origin, isNew);
    return { ...row, values };
  };
}
