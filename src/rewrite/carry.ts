// Carries a row's values from the accepted schema to the proposed one.
import { acceptedProperty, type TypePair } from "../match/match.js";
import { valueGetter } from "../rows/members.js";
import { rawGetter, type Getter, type Row } from "../rows/row.js";
import type { Property } from "../schema/model.js";
import type { TypeCount } from "./counts.js";
import type { Mends, Replacement } from "./mends.js";
import { propertiesOf, type NewRow } from "./new-row.js";

function use(replacement: Replacement): unknown {
  replacement.uses++;
  return replacement.value;
}

function mendedGetter(types: TypePair, target: Property, { fills, maps }: Mends): Getter {
  const source = acceptedProperty(types, target.name);
  const [converted, fill, map] = [valueGetter(source, target), fills.get(target), maps.get(target)];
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
  mends: Mends,
  count: TypeCount,
): (row: Row, id: string | undefined) => NewRow {
  const type = types.after;
  const getters = propertiesOf(type).map((property) => mendedGetter(types, property, mends));
  const discarded = valueCounter(types.properties.dropped);
  return (row, id) => {
    count.valuesDiscarded += discarded(row);
    const { line, from, to } = row;
    return { type, line, id, from, to, values: getters.map((get) => get(row)) };
  };
}
