// Carries a row's values from the accepted schema to the proposed one.
import { acceptedProperty, type TypePair } from "../../diff/index.js";
import type { Property } from "../../language/index.js";
import { valueGetter } from "../rows/members.js";
import { rawGetter, type Getter, type Row } from "../rows/row.js";
import type { TypeCount } from "./counts.js";
import { propertiesOf, type NewRow } from "./new-row.js";
import type { Replacement, ValueOverrides } from "./overrides.js";

function use(replacement: Replacement): unknown {
  replacement.uses++;
  return replacement.value;
}

function overriddenGetter(
  types: TypePair,
  target: Property,
  { fills, maps }: ValueOverrides,
): Getter {
  const source = acceptedProperty(types, target.name);
  const converted = valueGetter(source, target);
  const fill = fills.get(target);
  const map = maps.get(target);
  const raw = source && map && rawGetter(source.name);
  const mapped: Getter = raw
    ? (row) => {
        const old = raw(row) as string | number | object | undefined;
        const replacement =
          old === undefined || typeof old === "object" ? undefined : map.get(String(old));
        return replacement ? use(replacement) : converted(row);
      }
    : converted;
  return fill ? (row) => mapped(row) ?? use(fill) : mapped;
}

/** Counts the values that a row holds of these properties. */
export function valueCounter(properties: readonly Property[]): (row: Row) => number {
  const getters = properties.map(({ name }) => rawGetter(name));
  if (getters.length === 0) return () => 0;
  return (row) => getters.reduce((count, get) => (get(row) === undefined ? count : count + 1), 0);
}

export function carrier(
  types: TypePair,
  overrides: ValueOverrides,
  count: TypeCount,
  isReversed: boolean,
): (row: Row, id: string | undefined) => NewRow {
  const type = types.after;
  const getters = propertiesOf(type).map((property) =>
    overriddenGetter(types, property, overrides),
  );
  const discarded = valueCounter(types.properties.dropped);
  return (row, id) => {
    count.valuesDiscarded += discarded(row);
    const from = isReversed ? row.to : row.from;
    const to = isReversed ? row.from : row.to;
    return { type, line: row.line, id, from, to, values: getters.map((get) => get(row)) };
  };
}
