import type { Property, TypeDef } from "../../language/index.js";
import { cached } from "../../support/index.js";
import { tupleText, type TupleText } from "../rows/members.js";
import { valueText } from "../values/text.js";

/** A row of the proposed schema on its way to the output, where its final ids are assigned. */
export interface NewRow {
  readonly type: TypeDef;
  /** The line of the input that the row came from. */
  readonly line: number;
  id: string | undefined;
  from: string;
  to: string;
  /**
   * The values in the order of `propertiesOf`. Each is in its normal form, or is a `Misfit`, `AWAITED` or
   * `undefined`.
   */
  readonly values: readonly unknown[];
}

/** Stands for a vector that the engine's `embed` is still to compute. */
export const AWAITED: readonly never[] = Object.freeze([]);

export const propertiesOf = cached((type: TypeDef): readonly Property[] => [
  ...type.properties.values(),
]);

const propertyIndexes = cached(
  (type: TypeDef) => new Map(propertiesOf(type).map(({ name }, index) => [name, index])),
);

export const propertyIndex = (type: TypeDef, name: string): number =>
  propertyIndexes(type).get(name) ?? -1;

/** The members of a key or a `@unique`, as one text. */
export function membersText(type: TypeDef, names: readonly string[]): TupleText<NewRow> {
  return tupleText<NewRow>(names, (name) => {
    const position = propertyIndex(type, name);
    return [({ values }) => values[position], valueText(type.properties.get(name)?.type)];
  });
}
