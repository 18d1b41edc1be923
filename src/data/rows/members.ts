// Reads the members of a key or a `@unique` from a row, as one text.
import { acceptedProperty, type TypePair } from "../../diff/index.js";
import { DST, isTemporal, keyOf, SRC, type Property, type TypeDef } from "../../language/index.js";
import { cached } from "../../support/index.js";
import { converter, Misfit } from "../values/convert.js";
import { spelledText, valueText, type ValueText } from "../values/text.js";
import { rawGetter, type Getter, type Row } from "./row.js";

/** Returns undefined if a member is null, and a `Misfit` if a member does not fit its type. */
export type TupleText<Source> = (source: Source) => string | Misfit | undefined;

type Member<Source> = readonly [get: (source: Source) => unknown, text: ValueText];

/** An id starts with an edge's endpoints. The other members follow by name. */
const inIdOrder = (members: readonly string[]): string[] => [
  ...[SRC, DST].filter((end) => members.includes(end)),
  ...members.filter((name) => !name.startsWith("@")),
];

/** For a single member, its text is the id itself. Several members make a JSON array. */
export function tupleText<Source extends Pick<Row, "from" | "to">>(
  names: readonly string[],
  propertyMember: (name: string) => Member<Source>,
): TupleText<Source> {
  const members = inIdOrder(names).map((name): Member<Source> => {
    if (name === SRC) return [({ from }) => from, String];
    return name === DST ? [({ to }) => to, String] : propertyMember(name);
  });
  const texts = members.map(([get, text]): TupleText<Source> => (source) => {
    const value = get(source);
    return value === undefined || value instanceof Misfit ? value : text(value);
  });
  if (texts.length === 1 && texts[0]) return texts[0];
  return (source) => {
    const parts = texts.map((text) => text(source));
    return parts.includes(undefined)
      ? undefined
      : (parts.find((part) => part instanceof Misfit) ?? JSON.stringify(parts));
  };
}

/** Reads the value of `source` from a row, as the type of `target`. */
export function valueGetter(source: Property | undefined, target: Property | undefined): Getter {
  if (!source || !target) return () => undefined;
  const get = rawGetter(source.name);
  const convert = converter(source.type, target.type);
  return (row) => {
    const raw = get(row);
    return raw === undefined ? undefined : convert(raw);
  };
}

function membersText(
  names: readonly string[],
  type: TypeDef,
  sourceOf: (name: string) => Property | undefined,
  textOf = valueText,
): TupleText<Row> {
  return tupleText<Row>(names, (name) => {
    const target = type.properties.get(name);
    return [valueGetter(sourceOf(name), target), textOf(target?.type)];
  });
}

/** Reads the members from a row of the accepted schema, under their proposed names and types. */
export const proposedText = (types: TypePair, names: readonly string[]): TupleText<Row> =>
  membersText(names, types.after, (name) => acceptedProperty(types, name));

function keyReader(textOf: typeof valueText): (type: TypeDef) => TupleText<Row> | undefined {
  return cached((type: TypeDef) =>
    keyOf(type).length > 0
      ? membersText(keyOf(type), type, (name) => type.properties.get(name), textOf)
      : undefined,
  );
}

const keyText = keyReader(valueText);

const hasDatedKey = cached((type: TypeDef) =>
  keyOf(type).some((name) => isTemporal(type.properties.get(name)?.type.scalar)),
);

const spelledKeyText = keyReader(spelledText);

/** The id that a row's key gives if dates are spelled out, and not counted from 1970. */
export function spelledIdOf(row: Row): string | undefined {
  const id = hasDatedKey(row.type) ? spelledKeyText(row.type)?.(row) : undefined;
  return typeof id === "string" ? id : undefined;
}

/** The id that a row has in the graph, if the file gives the id or the key determines it. */
export function idOf(row: Row): string | undefined {
  const id = row.id ?? keyText(row.type)?.(row);
  return typeof id === "string" ? id : undefined;
}
