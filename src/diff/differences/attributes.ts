// Compares the attributes of a matched pair. Each attribute is first normalised: sets are sorted, and
// accepted names are replaced by proposed names. Whatever still differs is reported as a difference.
import deepDiff from "deep-diff";
import {
  printEmbed,
  printMetadata,
  printValueType,
  type Property,
  type TypeDef,
} from "../../language/index.js";
import { sortedSet } from "../../support/index.js";
import {
  proposedPropertyName,
  proposedTypeName,
  type Matching,
  type TypePair,
} from "../match/match.js";
import type { Pair } from "../match/names.js";
import type { PropertyEdited, TypeEdited } from "./difference.js";

type Rename = (name: string) => string;
type PropertyAttribute = PropertyEdited["kind"] | "inherited" | "satisfies";

const same: Rename = (name) => name;

function differing<Key extends string>(
  before: Record<Key, unknown>,
  after: Record<Key, unknown>,
): Key[] {
  return [...new Set(deepDiff.diff(before, after)?.map(({ path }) => path?.[0] as Key))];
}

function typeAttributes(type: TypeDef, node: Rename): Record<TypeEdited["kind"], unknown> {
  return {
    "type-name": type.name,
    implements: sortedSet(type.implements.map(({ text }) => text)).join(),
    endpoints: type.endpoints && {
      from: node(type.endpoints.from.text),
      to: node(type.endpoints.to.text),
    },
    cardinality: type.cardinality,
    "type-metadata": printMetadata(type.annotations),
  };
}

export function differingTypeAttributes(
  { before, after }: TypePair,
  matching: Matching,
): TypeEdited["kind"][] {
  const node: Rename = (name) => proposedTypeName(matching, "node", name);
  return differing(typeAttributes(before, node), typeAttributes(after, same));
}

function propertyAttributes(
  property: Property,
  sibling: Rename,
  nameIn: Rename,
): Record<PropertyAttribute, unknown> {
  const { embed } = property.annotations;
  return {
    "property-name": property.name,
    "value-type": printValueType(property.type),
    nullability: property.nullable,
    embed: printEmbed(
      embed && { source: embed.source && sibling(embed.source), model: embed.model },
    ),
    inherited: property.inheritedFrom !== undefined,
    satisfies: sortedSet(property.satisfies.map((parent) => `${parent}.${nameIn(parent)}`)).join(),
    "property-metadata": printMetadata(property.annotations),
  };
}

export function differingPropertyAttributes(
  { before, after }: Pair<Property>,
  types: TypePair,
  matching: Matching,
): PropertyAttribute[] {
  const nameInInterface: Rename = (parent) =>
    matching.interface.pairs.get(parent)?.renames.get(before.name) ?? before.name;
  return differing(
    propertyAttributes(before, (name) => proposedPropertyName(types, name), nameInInterface),
    propertyAttributes(after, same, () => after.name),
  );
}
