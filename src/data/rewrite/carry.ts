// Carries a row's values from the accepted schema to the proposed one.
import { acceptedProperty, type TypePair } from "../../diff/index.js";
import type { Property } from "../../language/index.js";
import { valueGetter } from "../rows/members.js";
import { rawGetter, type Getter, type Row } from "../rows/row.js";
import { shortestF32 } from "../values/floats.js";
import { propertiesOf, type NewRow } from "./new-row.js";
import type { Replacement, ValueOverrides } from "./overrides.js";

function use(replacement: Replacement): unknown {
  replacement.uses++;
  return replacement.value;
}

/** Reads the value of `source` from a row, as `target` has it after its --map and its --fill. */
export function overriddenGetter(
  source: Property | undefined,
  target: Property,
  { fills, maps }: ValueOverrides,
): Getter {
  const converted = valueGetter(source, target);
  const fill = fills.get(target);
  const map = maps.get(target);
  const raw = source && map && rawGetter(source.name);
  const mapped: Getter = raw
    ? (row) => {
        const old = raw(row) as string | number | object | undefined;
        if (old === undefined || typeof old === "object") return converted(row);
        // An export widens an F32, so the value that people know as 19.99 has more digits there.
        const isWidened = source.type.scalar === "F32" && typeof old === "number";
        const replacement =
          map.get(String(old)) ?? (isWidened ? map.get(String(shortestF32(old))) : undefined);
        return replacement ? use(replacement) : converted(row);
      }
    : converted;
  return fill ? (row) => mapped(row) ?? use(fill) : mapped;
}

/** Counts how many of these properties have a value in a row. */
export function valueCounter(properties: readonly Property[]): (row: Row) => number {
  const getters = properties.map(({ name }) => rawGetter(name));
  if (getters.length === 0) return () => 0;
  return (row) => getters.reduce((count, get) => (get(row) === undefined ? count : count + 1), 0);
}

/** The stored properties whose values do not reach the output. */
export const discardedProperties = (
  types: TypePair,
  pending: ReadonlySet<Property>,
): Property[] => [
  ...types.properties.dropped,
  ...types.properties.pairs.flatMap(({ before, after }) => (pending.has(after) ? before : [])),
];

export const NO_OVERRIDES: ValueOverrides = { fills: new Map(), maps: new Map() };

export function carrier(
  types: TypePair,
  overrides: ValueOverrides,
  pending: ReadonlySet<Property>,
  isReversed: boolean,
): (row: Row, id: string | undefined) => NewRow {
  const type = types.after;
  const getters = propertiesOf(type).map((property) => {
    // A vector that was computed with the old @embed settings must not be kept as if it used the new ones.
    const source = pending.has(property) ? undefined : acceptedProperty(types, property.name);
    return overriddenGetter(source, property, overrides);
  });
  return (row, id) => {
    const from = isReversed ? row.to : row.from;
    const to = isReversed ? row.from : row.to;
    return { type, line: row.line, id, from, to, values: getters.map((get) => get(row)) };
  };
}
