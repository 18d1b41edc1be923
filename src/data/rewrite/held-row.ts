// A row on its way through several saved entries. It keeps the stored values and the entries' edits apart, so
// that a value which no entry edits is never converted to the schemas in between.
import type { Release } from "../../engine/index.js";
import {
  isTemporal,
  printValueType,
  type Property,
  type TypeDef,
  type ValueType,
} from "../../language/index.js";
import { idIn, type Version } from "../../plan/index.js";
import { cached } from "../../support/index.js";
import { rawGetter, type Row } from "../rows/row.js";
import { storedTime } from "../values/dates.js";
import { Misfit } from "../values/convert.js";
import { NO_OVERRIDES, overriddenGetter } from "./carry.js";
import { propertiesOf } from "./new-row.js";
import type { ValueOverrides } from "./overrides.js";
import { exposed } from "./transform.js";

/** A value as an export would have it, with the property that gives its type. */
export interface Cell {
  readonly property: Property;
  readonly value: unknown;
}

export interface HeldRow extends Pick<Row, "line" | "id" | "from" | "to"> {
  readonly typeId: string;
  /** The row as the graph has it. It is undefined for a row that an entry created. */
  readonly stored?: Row;
  /** The values that the entries wrote, keyed by the property's id. */
  readonly edits: ReadonlyMap<string, Cell>;
}

export const hasSameType = (a: Property, b: Property): boolean =>
  printValueType(a.type) === printValueType(b.type);

/** Takes a value in its normal form, and returns it as an export would have it. */
export function asExported(value: unknown, { scalar }: ValueType, release: Release): unknown {
  if (value === undefined || value instanceof Misfit) return exposed(value);
  const exported = (item: unknown): unknown => {
    if (isTemporal(scalar) && !release.modernRows) return storedTime(item, scalar);
    return scalar === "F32" ? Math.fround(item as number) : item;
  };
  return Array.isArray(value) ? value.map(exported) : exported(value);
}

/** The id of each property, in the order of `propertiesOf`. */
export const propertyIds = cached((version: Version) =>
  cached((type: TypeDef) => propertiesOf(type).map(({ name }) => idIn(version, type, name))),
);

export function cellOf(
  { edits, stored }: HeldRow,
  id: string,
  accepted: Version,
): Cell | undefined {
  const property = accepted.properties.get(id);
  return (
    edits.get(id) ?? (stored && property && { property, value: rawGetter(property.name)(stored) })
  );
}

const gettersOf = cached((overrides: ValueOverrides) =>
  cached((target: Property) => ({
    ofNothing: overriddenGetter(undefined, target, overrides),
    of: cached((source: Property) => overriddenGetter(source, target, overrides)),
  })),
);

/** The cell's value in the normal form of `target`. */
export function valueAs(
  cell: Cell | undefined,
  target: Property,
  overrides = NO_OVERRIDES,
): unknown {
  const { of, ofNothing } = gettersOf(overrides)(target);
  return cell
    ? of(cell.property)({ data: { [cell.property.name]: cell.value } })
    : ofNothing({ data: {} });
}
