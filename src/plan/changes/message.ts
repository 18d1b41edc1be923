// Describes a difference in one sentence.
import {
  propertyNameOf,
  typeOf,
  type ConstraintEdited,
  type Difference,
  type InheritanceEdited,
  type PropertyAddedOrDropped,
  type PropertyEdited,
  type TypeAdded,
  type TypeEdited,
} from "../../diff/index.js";
import {
  printCardinality,
  printConstraint,
  printEmbed,
  printEndpoints,
  printPropertyType,
  printValueType,
  type Annotations,
  type Constraint,
  type Property,
  type TypeDef,
} from "../../language/index.js";
import { capitalized, clip, listed, partition, sortedSet } from "../../support/index.js";
import type { RuleName } from "./catalogue/all.js";

const LONGEST_DETAIL = 100;

const brief = (text: string): string => clip(text, LONGEST_DETAIL);
const typeName = ({ kind, name }: TypeDef): string => `${capitalized(kind)} ${brief(name)}`;
const constraintList = (constraints: readonly Constraint[]): string =>
  listed(sortedSet(constraints.map((constraint) => brief(printConstraint(constraint)))));

function subjectOf(difference: Difference): string {
  const type = typeOf(difference);
  const property = propertyNameOf(difference);
  return property === undefined ? typeName(type) : `${brief(type.name)}.${brief(property)}`;
}

function gainsAndLosses(
  before: readonly string[],
  after: readonly string[],
  [gains, loses]: readonly [string, string],
): string {
  const { added, removed } = partition(before, after);
  const clauses = [[loses, removed] as const, [gains, added] as const].filter(
    ([, items]) => items.length > 0,
  );
  return clauses.map(([verb, items]) => `${verb} ${listed(items.map(brief))}`).join(", and ");
}

function metadataChange(before: Annotations, after: Annotations): string {
  const prose = (["description", "instruction"] as const).flatMap((name) => {
    if (before[name] === after[name]) return [];
    return `${before[name] === undefined ? "gains" : after[name] === undefined ? "loses" : "changes"} its ${name}`;
  });
  return [...prose, gainsAndLosses(before.custom, after.custom, ["gains", "loses"])]
    .filter(Boolean)
    .join(" and ");
}

function typeAdded({ type, storedSource }: TypeAdded): string {
  if (!type.endpoints) return "is added";
  const { min } = type.cardinality;
  const demand =
    storedSource && min > 0
      ? `, and every ${brief(type.endpoints.from.text)} must have at least ${min} of these edges`
      : "";
  return `(${brief(printEndpoints(type))}) is added${demand}`;
}

function endpointsChange(before: TypeDef, after: TypeDef): string {
  const [oldFrom, oldTo, from, to] = [before, after].flatMap(({ endpoints }) =>
    [endpoints?.from.text, endpoints?.to.text].map((name) => brief(name ?? "")),
  );
  if (oldFrom === from) return `now points to ${to ?? ""}, not ${oldTo ?? ""}`;
  if (oldTo === to) return `now starts from ${from ?? ""}, not ${oldFrom ?? ""}`;
  return `is now ${brief(printEndpoints(after))}, not ${brief(printEndpoints(before))}`;
}

function typeEdited({ kind, types: { before, after } }: TypeEdited): string {
  const names = (type: TypeDef): string[] => sortedSet(type.implements.map(({ text }) => text));
  switch (kind) {
    case "type-name":
      return `is renamed from ${brief(before.name)}`;
    case "implements":
      return gainsAndLosses(names(before), names(after), [
        "now implements",
        "no longer implements",
      ]);
    case "endpoints":
      return endpointsChange(before, after);
    case "cardinality":
      return `changes from @card(${printCardinality(before.cardinality)}) to @card(${printCardinality(after.cardinality)})`;
    case "type-metadata":
      return metadataChange(before.annotations, after.annotations);
  }
}

function propertyAddedOrDropped({ kind, property, slots }: PropertyAddedOrDropped): string {
  const type = clip(printPropertyType(property), 40);
  const constraints = constraintList(slots.flatMap(({ added, removed }) => [...added, ...removed]));
  if (kind === "property-dropped")
    return `(${type}) is dropped${constraints && `, with ${constraints}`}`;
  const extras = [brief(printEmbed(property.annotations.embed)), constraints]
    .filter(Boolean)
    .join(" and ");
  return `(${type}) is added${property.nullable ? "" : " as required"}${extras && `, with ${extras}`}`;
}

function retyped({ type: before }: Property, { type: after }: Property): string {
  if (before.values && after.values)
    return gainsAndLosses(before.values, after.values, ["now allows", "no longer allows"]);
  return `changes from ${brief(printValueType(before))} to ${brief(printValueType(after))}`;
}

function propertyEdited({ kind, before, after }: PropertyEdited, rule: RuleName): string {
  switch (kind) {
    case "property-name":
      return `is renamed from ${brief(before.name)}`;
    case "value-type":
      return retyped(before, after) + (rule === "key-retyped" ? ", and is part of the key" : "");
    case "nullability":
      return `becomes ${after.nullable ? "optional" : "required"}`;
    case "embed": {
      const old = brief(printEmbed(before.annotations.embed));
      const now = brief(printEmbed(after.annotations.embed));
      return old && now ? `changes from ${old} to ${now}` : old ? `loses ${old}` : `gains ${now}`;
    }
    case "property-metadata":
      return metadataChange(before.annotations, after.annotations);
  }
}

function inheritanceEdited({ before, after, moved }: InheritanceEdited): string {
  if (moved && after.inheritedFrom) return `is now inherited from ${brief(after.inheritedFrom)}`;
  if (moved)
    return `is now declared in the node, not inherited from ${brief(before.inheritedFrom ?? "")}`;
  return (
    gainsAndLosses(before.satisfies, after.satisfies, ["now satisfies", "no longer satisfies"]) ||
    "now satisfies another property of its interface"
  );
}

function constraintEdited({ slot }: ConstraintEdited, rule: RuleName): string {
  const added = constraintList(slot.added);
  const removed = constraintList(slot.removed);
  if (!added && !removed)
    return `now has its @${slot.kind} ${slot.marked.length > 0 ? "on the property" : "in the body"}, which does not change the meaning`;
  const change =
    added && removed
      ? `changes ${slot.kind === "key" ? "its key " : ""}from ${removed} to ${added}`
      : added
        ? `gains ${added}`
        : `loses ${removed}`;
  return rule === "respelled" ? `${change}, which does not change the meaning` : change;
}

function predicateOf(difference: Difference, rule: RuleName): string {
  if ("slots" in difference) return propertyAddedOrDropped(difference);
  switch (difference.kind) {
    case "type-added":
      return typeAdded(difference);
    case "type-dropped":
      return difference.type.endpoints
        ? `(${brief(printEndpoints(difference.type))}) is dropped`
        : "is dropped";
    case "inheritance":
      return inheritanceEdited(difference);
    case "constraint":
      return constraintEdited(difference, rule);
    default:
      return "after" in difference ? propertyEdited(difference, rule) : typeEdited(difference);
  }
}

/** The interface through which a node gets this difference. */
function causeOf(difference: Difference): string | undefined {
  if ("property" in difference) return difference.property.inheritedFrom;
  if (difference.kind === "inheritance") return undefined;
  if ("after" in difference) return difference.after.inheritedFrom;
  if (difference.kind !== "constraint") return undefined;
  const { types, slot } = difference;
  const holder = (
    { properties }: TypeDef,
    constraints: readonly Constraint[],
  ): string | undefined =>
    constraints
      .map(({ isMark, written }) =>
        isMark ? properties.get(written[0]?.text ?? "")?.inheritedFrom : undefined,
      )
      .find(Boolean);
  return holder(types.after, slot.after) ?? holder(types.before, slot.before);
}

export function changeMessage(difference: Difference, rule: RuleName): string {
  const cause = causeOf(difference);
  const subject =
    typeOf(difference).kind === "interface" && propertyNameOf(difference)
      ? `Interface property ${subjectOf(difference)}`
      : rule === "key-moved"
        ? typeName(typeOf(difference))
        : subjectOf(difference);
  return `${subject} ${predicateOf(difference, rule)}${cause ? `, through interface ${brief(cause)}` : ""}.`;
}
