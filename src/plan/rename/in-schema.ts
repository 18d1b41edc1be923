// The edits that rename something in a schema's text, and give it its hint.
import type { Span } from "../../../grammar/tokens.js";
import { acceptedProperty, type Matching } from "../../diff/index.js";
import {
  allTypes,
  entityOf,
  nameSpanOf,
  printHint,
  TYPE_KINDS,
  type Property,
  type Schema,
  type TypeDef,
} from "../../language/index.js";
import { insert, remove, replace, type Edit } from "../../support/index.js";
import type { SchemaItem } from "./target.js";

/** The name that an item has in the accepted schema: `null` if it is new, and nothing if that is not known. */
export type AcceptedName = (item: SchemaItem) => string | null | undefined;

export const acceptedNames = (matching: Matching | undefined): AcceptedName => {
  const pairs = TYPE_KINDS.flatMap((kind) => [...(matching?.[kind].pairs.values() ?? [])]);
  const byType = new Map(pairs.map((pair) => [entityOf(pair.after), pair]));
  return ({ type, property }) => {
    if (!matching) return undefined;
    const pair = byType.get(entityOf(type));
    return (pair && (property ? acceptedProperty(pair, property.name) : pair.before))?.name ?? null;
  };
};

/** Makes the hint say `name`, or removes it. */
export function hintEdits(
  { type, property }: SchemaItem,
  name: string | null,
  text: string,
): Edit[] {
  const { hint } = (property ?? type).annotations;
  if (property?.inheritedFrom !== undefined || (hint?.name ?? null) === name) return [];
  if (!hint) return [insert(property?.typeEnd ?? type.headerEnd, ` ${printHint(name ?? "")}`)];
  return [name === null ? remove(text, hint) : replace(hint, printHint(name))];
}

/**
 * The hint names what is deployed. Where that is not known, an earlier hint is taken as still due,
 * unless the rename leads back to it: then a hint that says the present name is right either way.
 */
function hintFor(item: SchemaItem, to: string, accepted: AcceptedName): string | null {
  const { name, annotations } = item.property ?? item.type;
  const deployed = accepted(item);
  if (deployed !== undefined) return deployed === to ? null : deployed;
  const earlier = annotations.hint?.name;
  return earlier === undefined || earlier === to ? name : earlier;
}

function typeMentions(schema: Schema, { kind, name, nameSpan }: TypeDef): Span[] {
  const words = allTypes(schema).flatMap((other) => {
    if (kind === "interface") return other.implements;
    return kind === "node" && other.endpoints ? [other.endpoints.from, other.endpoints.to] : [];
  });
  return [nameSpan, ...words.filter(({ text }) => text === name)];
}

/** Where the name first stands in a span, past an annotation's own name, options and comments. */
function wordIn(text: string, { start, end }: Span, name: string): Span[] {
  const parts = text.slice(start, end).matchAll(/\/\/.*|\/\*[^]*?\*\/|@\w+|\w+\s*=\s*"[^"]*"|\w+/g);
  const found = [...parts].find(([part]) => part === name);
  return found ? [{ start: start + found.index, end: start + found.index + name.length }] : [];
}

function propertyMentions(text: string, type: TypeDef, property: Property): Span[] {
  const { name } = property;
  const members = type.constraints.flatMap(({ isMark, written }) =>
    isMark ? [] : written.filter((word) => word.text === name),
  );
  const embeds = [...type.properties.values()].flatMap(({ annotations: { embed } }) =>
    embed?.source === name ? embed : [],
  );
  return [
    nameSpanOf(property),
    ...[...members, ...embeds].flatMap((span) => wordIn(text, span, name)),
  ];
}

export function renameEdits(
  schema: Schema,
  family: readonly SchemaItem[],
  to: string,
  accepted: AcceptedName,
): Edit[] {
  const { text } = schema.source;
  const mentions = family.flatMap(({ type, property }) =>
    property ? propertyMentions(text, type, property) : typeMentions(schema, type),
  );
  // What is inherited is met once for each heir.
  const spans = new Map(mentions.map((span) => [span.start, span]));
  return [
    ...Array.from(spans.values(), (span) => replace(span, to)),
    ...family.flatMap((item) => hintEdits(item, hintFor(item, to, accepted), text)),
  ];
}
