// The edits that rename a type or property in a schema's text, and write its @rename_from hint.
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

/**
 * Gives an item's name in the accepted schema: `null` if the item is new, and undefined if the accepted
 * schema is not known.
 */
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

/** Makes the item's hint say `name`. If `name` is null, removes the hint. */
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
 * Chooses the name for the hint, which must be the deployed name. If the deployed name is not known, an
 * existing hint is assumed to be still needed, and is kept. The exception is a rename back to that hint's
 * name. A hint with the current name is then correct whether or not the earlier rename was deployed.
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

/** Finds the first use of the name in a span. Annotation names, options and comments are skipped. */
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
  // An inherited property is found once for each node that inherits it, so duplicates are removed.
  const spans = new Map(mentions.map((span) => [span.start, span]));
  return [
    ...Array.from(spans.values(), (span) => replace(span, to)),
    ...family.flatMap((item) => hintEdits(item, hintFor(item, to, accepted), text)),
  ];
}
