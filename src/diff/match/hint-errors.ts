import {
  allTypes,
  TYPE_KINDS,
  type Hint,
  type Property,
  type Schema,
  type TypeDef,
  type TypeKind,
} from "../../language/index.js";
import { cached, error, quote, type Finding, type Speller } from "../../support/index.js";

export function unknownTypeHint(
  name: string,
  kind: TypeKind,
  { types }: Schema,
  didYouMean: Speller,
): string {
  const other = TYPE_KINDS.find((candidate) => types[candidate].has(name));
  if (other)
    return `${quote(name)} is ${other === "node" ? "a" : "an"} ${other} in the accepted schema, and a rename cannot turn it into ${kind === "node" ? "a" : "an"} ${kind}.`;
  return `The accepted schema has no ${kind} ${quote(name)} to rename.${didYouMean(name, types[kind].keys())}`;
}

/** For each property name, some type that has it. */
const ownersIn = cached(
  (schema: Schema) =>
    new Map(
      allTypes(schema).flatMap((type) =>
        Array.from(type.properties.keys(), (name) => [name, type.name] as const),
      ),
    ),
);

export function unknownPropertyHint(
  name: string,
  type: TypeDef,
  accepted: Schema,
  didYouMean: Speller,
): string {
  const owner = ownersIn(accepted).get(name);
  const advice = owner
    ? ` ${quote(owner)} has that property, but @rename_from cannot move a property between types.`
    : didYouMean(name, type.properties.keys());
  return `The accepted ${type.kind} ${quote(type.name)} has no property ${quote(name)} to rename.${advice}`;
}

export function hintInNewType(hint: Hint, type: TypeDef, { inheritedFrom }: Property): Finding {
  const advice = inheritedFrom
    ? `It inherits this @rename_from from ${quote(inheritedFrom)}. Apply the rename before you add the type, then remove the @rename_from.`
    : "If the type is renamed too, give it a @rename_from of its own.";
  return error(
    "invalid-hint",
    hint,
    `${quote(type.name)} is a new type, so it has no property to rename. ${advice}`,
  );
}
