// A change's id must stay stable, because approvals are stored under it. It must not depend on wording,
// position, layout or the engine release.
import { createHash } from "node:crypto";
import type { ConstraintSlot, Difference, PropertyEdited, TypeEdited } from "../../diff/index.js";
import {
  printCardinality,
  printConstraint,
  printEmbed,
  printEndpoints,
  printMetadata,
  printPropertyType,
  printStructure,
  printValueType,
  type Constraint,
  type Property,
  type TypeDef,
} from "../../language/index.js";
import { sortedSet } from "../../support/index.js";
import type { RuleName } from "./catalogue/all.js";

const printConstraints = (constraints: readonly Constraint[]): string =>
  sortedSet(
    constraints.map(
      (constraint) => printConstraint(constraint) + (constraint.isMark ? " mark" : ""),
    ),
  ).join(" ");

const TYPE_SIDE: Record<TypeEdited["kind"], (type: TypeDef) => string> = {
  "type-name": ({ name }) => name,
  implements: (type) => sortedSet(type.implements.map(({ text }) => text)).join(),
  endpoints: printEndpoints,
  cardinality: ({ cardinality }) => printCardinality(cardinality),
  "type-metadata": ({ annotations }) => printMetadata(annotations),
};

const PROPERTY_SIDE: Record<
  PropertyEdited["kind"] | "inheritance",
  (property: Property) => string
> = {
  "property-name": ({ name }) => name,
  "value-type": ({ type }) => printValueType(type),
  nullability: printPropertyType,
  embed: ({ annotations }) => printEmbed(annotations.embed),
  "property-metadata": ({ annotations }) => printMetadata(annotations),
  inheritance: ({ inheritedFrom, satisfies }) =>
    JSON.stringify([inheritedFrom !== undefined, sortedSet(satisfies)]),
};

function printWhole(property: Property, slots: readonly ConstraintSlot[]): string {
  const constraints = slots
    .flatMap(({ added, removed }) => [...added, ...removed])
    .map(printConstraint);
  return [printPropertyType(property), printEmbed(property.annotations.embed), ...constraints].join(
    " ",
  );
}

function sidesOf(difference: Difference): [before: string, after: string] {
  switch (difference.kind) {
    case "type-added":
      return ["", printStructure(difference.type)];
    case "type-dropped":
      return [printStructure(difference.type), ""];
    case "property-added":
      return ["", printWhole(difference.property, difference.slots)];
    case "property-dropped":
      return [printWhole(difference.property, difference.slots), ""];
    case "constraint":
      return [printConstraints(difference.slot.before), printConstraints(difference.slot.after)];
    default:
      return "after" in difference
        ? [
            PROPERTY_SIDE[difference.kind](difference.before),
            PROPERTY_SIDE[difference.kind](difference.after),
          ]
        : [
            TYPE_SIDE[difference.kind](difference.types.before),
            TYPE_SIDE[difference.kind](difference.types.after),
          ];
  }
}

export function changeId(rule: RuleName, entity: string, difference: Difference): string {
  const identity = JSON.stringify([rule, entity, ...sidesOf(difference)]);
  return createHash("sha256").update(identity).digest("hex").slice(0, 12);
}
