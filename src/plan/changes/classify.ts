// Decides which rule a difference falls under. The rule's class is in the catalogue.
import {
  acceptedConstraints,
  membersOf,
  typeOf,
  type ConstraintEdited,
  type Difference,
  type PropertyEdited,
  type TypePair,
} from "../../diff/index.js";
import {
  boundsContain,
  cardinalityContains,
  enumContains,
  intersect,
  isInKey,
  isInteger,
  keyOf,
  numbersContain,
  type ValueType,
} from "../../language/index.js";
import { cached, groupBy } from "../../support/index.js";
import type { RuleName } from "./catalogue/all.js";

function retypeRule(before: ValueType, after: ValueType): RuleName {
  if (before.list || after.list)
    return numbersContain(after, before) ? "type-widened" : "type-changed";
  if (before.values && after.values)
    return enumContains(after, before) ? "enum-values-added" : "enum-values-removed";
  if (before.scalar === after.scalar)
    return before.values
      ? "enum-to-string"
      : after.values
        ? "string-to-enum"
        : "vector-dimension-changed";
  if (before.scalar === "Date" && after.scalar === "DateTime") return "date-to-datetime";
  return numbersContain(after, before) ? "type-widened" : "type-changed";
}

function valueTypeRule({ types, before, after }: PropertyEdited): RuleName {
  const rule = retypeRule(before.type, after.type);
  const keepsIds =
    rule === "enum-values-added" ||
    rule === "enum-to-string" ||
    (rule === "type-widened" && isInteger(after.type.scalar));
  const staysInKey = isInKey(types.before, before.name) && isInKey(types.after, after.name);
  return staysInKey && !keepsIds ? "key-retyped" : rule;
}

/** The accepted key and `@unique` constraints, by their first member. */
const guaranteesOf = cached((types: TypePair) =>
  groupBy(
    acceptedConstraints(types).filter(({ kind }) => kind === "key" || kind === "unique"),
    ({ members }) => members[0],
  ),
);

function isAlreadyUnique(types: TypePair, members: readonly string[]): boolean {
  const names = new Set(members);
  return members.some((first) =>
    guaranteesOf(types)
      .get(first)
      ?.some((guarantee) => guarantee.members.every((name) => names.has(name))),
  );
}

function constraintRule({ types, slot }: ConstraintEdited): RuleName {
  const adds = slot.added.length > 0;
  const removes = slot.removed.length > 0;
  if (!adds && !removes) return "respelled";
  switch (slot.kind) {
    case "key":
      return adds && removes ? "key-moved" : adds ? "key-added" : "key-removed";
    case "unique":
      return removes
        ? "unique-removed"
        : isAlreadyUnique(types, membersOf(slot))
          ? "implied-unique-added"
          : "unique-added";
    case "index":
      // A key is indexed already.
      if (keyOf(types.after).join() === membersOf(slot).join()) return "respelled";
      return adds ? "index-added" : "index-removed";
    case "check":
      return adds && removes ? "check-changed" : adds ? "check-added" : "check-removed";
    case "range": {
      const before = intersect(slot.before);
      const after = intersect(slot.after);
      if (!boundsContain(after, before)) return "range-tightened";
      return boundsContain(before, after) ? "respelled" : "range-widened";
    }
  }
}

function storageRule(difference: Difference): RuleName {
  switch (difference.kind) {
    case "type-added":
      return difference.storedSource && difference.type.cardinality.min > 0
        ? "required-edge-added"
        : "type-added";
    case "type-dropped":
    case "property-dropped":
      return difference.kind;
    case "type-name":
      return "type-renamed";
    case "implements":
      return "implements-changed";
    case "endpoints":
      return "endpoints-changed";
    case "cardinality": {
      const { before, after } = difference.types;
      return cardinalityContains(after.cardinality, before.cardinality)
        ? "cardinality-widened"
        : "cardinality-tightened";
    }
    case "type-metadata":
    case "property-metadata":
      return "metadata-changed";
    case "property-added":
      if (!difference.property.nullable) return "required-property-added";
      return difference.property.annotations.embed
        ? "embedded-vector-added"
        : "optional-property-added";
    case "property-name":
      return "property-renamed";
    case "value-type":
      return valueTypeRule(difference);
    case "nullability":
      return difference.after.nullable ? "property-made-optional" : "property-made-required";
    case "embed":
      if (!difference.after.annotations.embed) return "embed-removed";
      return difference.before.annotations.embed ? "embed-changed" : "embed-added";
    case "inheritance":
      return difference.satisfiesOthers ? "implements-changed" : "respelled";
    case "constraint":
      return constraintRule(difference);
  }
}

export function ruleOf(difference: Difference): RuleName {
  if (typeOf(difference).kind !== "interface") return storageRule(difference);
  if (difference.kind === "type-added") return "interface-added";
  return difference.kind === "type-dropped" ? "interface-dropped" : "interface-edited";
}
