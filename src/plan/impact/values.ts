// Describes how a change to a property alters a query that is still valid.
import type { Literal } from "../../../grammar/query/tree.js";
import {
  acceptedProperty,
  membersOf,
  type ConstraintEdited,
  type PropertyEdited,
  type TypePair,
} from "../../diff/index.js";
import {
  boundsContain,
  compilePattern,
  hasTextIndex,
  INTEGER_LIMITS,
  isInteger,
  isNumeric,
  literalsIn,
  numbersContain,
  printConstraint,
  printValueType,
  stringValue,
  type Constraint,
  type Property,
  type PropertyUse,
  type ValueType,
} from "../../language/index.js";
import { clip, listed, normalizeDecimal } from "../../support/index.js";
import type { Change } from "../changes/change.js";

const nameOf = ({ type, property }: PropertyUse): string => `${type.name}.${property.name}`;

/** A property's type as a client sees it. To a client, an enum is a string. */
export const resultType = ({ type, nullable }: Property): string =>
  printValueType({ ...type, values: undefined }) + (nullable ? "?" : "");

function lostLiterals({ other }: PropertyUse, { before, after }: PropertyEdited): string[] {
  const texts = (other ? literalsIn(other) : []).filter(({ scalar }) => scalar === "String");
  const admits = ({ type }: Property, text: string): boolean =>
    type.values?.includes(stringValue(text)) ?? true;
  return texts
    .map(({ text }) => text)
    .filter((text) => admits(before, text) && !admits(after, text));
}

function holdsLiteral({ text }: Literal, { scalar }: ValueType): boolean {
  if (!isInteger(scalar)) return true;
  return !text.includes(".") && BigInt(text) <= INTEGER_LIMITS[scalar][1];
}

function retypedAssignment(
  use: PropertyUse,
  difference: PropertyEdited,
  { class: name }: Change,
): string | undefined {
  const { other = {}, property } = use;
  const shown = clip(printValueType(property.type), 80);
  if (name === "safe" || !other.type) return undefined;
  if (property.type.values)
    return other.literal
      ? undefined
      : `This query fails when its parameter for ${nameOf(use)} is not in ${shown}.`;
  if (!isNumeric(other.type.scalar)) return undefined;
  const holds = other.literal
    ? literalsIn(other).every((literal) => holdsLiteral(literal, property.type))
    : other.type.scalar === property.type.scalar || numbersContain(property.type, other.type);
  return holds
    ? undefined
    : `This query fails on a number that does not fit ${nameOf(use)}, which is now ${shown} instead of ${printValueType(difference.before.type)}.`;
}

const isText = ({ scalar }: ValueType): boolean => scalar === "String";

function reordered(use: PropertyUse, { before, after }: PropertyEdited): string | undefined {
  const types = [before.type, after.type];
  return use.isOrdered && types.some(isText) && types.some(({ scalar }) => isNumeric(scalar))
    ? `This query now orders ${nameOf(use)} as ${isText(after.type) ? "text, so 10 comes before 9" : "a number, so 9 comes before 10"}.`
    : undefined;
}

/** An F32 holds 0.5 exactly, but not 0.1. */
function widened(use: PropertyUse, { before, after }: PropertyEdited): string | undefined {
  const { other = {}, role } = use;
  const isTested = role === "compared" || role === "contains";
  if (!isTested || before.type.scalar !== "F32" || after.type.scalar !== "F64") return undefined;
  const isInexact = ({ text }: Literal): boolean => Math.fround(Number(text)) !== Number(text);
  const mayMiss = other.literal
    ? literalsIn(other).some(isInexact)
    : !other.uses && other.type !== undefined && !isInteger(other.type.scalar);
  return mayMiss
    ? `This query compares ${nameOf(use)} with a decimal. The stored values keep their F32 rounding, so a stored 0.1 is now greater than 0.1.`
    : undefined;
}

/**
 * Describes a search whose text index is added or removed. On a release that requires the index, the query
 * is reported as broken instead.
 */
function reindexed(use: PropertyUse, types: TypePair): string | undefined {
  const old = use.isSearched && acceptedProperty(types, use.property.name);
  const has = hasTextIndex(use);
  if (!old || has === hasTextIndex({ type: types.before, property: old })) return undefined;
  return `This query's search of ${nameOf(use)} finds different rows, because the property ${has ? "now has" : "no longer has"} an index. A search ignores case and word endings only with an index.`;
}

function retyped(use: PropertyUse, difference: PropertyEdited, change: Change): string | undefined {
  const { before, after } = difference;
  if (use.role === "assigned") return retypedAssignment(use, difference, change);
  if (use.role === "contains" && before.type.list !== after.type.list)
    return `This query's test of ${nameOf(use)} now looks for ${after.type.list ? "a member of the list" : "text"}.`;
  const lost =
    use.role === "compared" || use.role === "contains" ? lostLiterals(use, difference) : [];
  return lost.length > 0
    ? `This query compares ${nameOf(use)} with ${listed(lost.map((text) => clip(text, 60)))}, which the property no longer allows.`
    : (reordered(use, difference) ?? widened(use, difference) ?? reindexed(use, difference.types));
}

function nullability(use: PropertyUse, { after }: PropertyEdited): string | undefined {
  if (after.nullable)
    return use.role === "compared" || use.role === "contains"
      ? `This query's test of ${nameOf(use)} leaves out the rows where the property is null.`
      : undefined;
  return use.role === "assigned" && use.other?.nullable
    ? `This query fails when its parameter for ${nameOf(use)} is null.`
    : undefined;
}

function breaksConstraint(literal: Literal, constraint: Constraint): boolean {
  if (constraint.pattern !== undefined)
    return !compilePattern(constraint.pattern)(stringValue(literal.text));
  const value = normalizeDecimal(literal.text);
  return !boundsContain(constraint, { min: value, max: value });
}

function constrained(
  use: PropertyUse,
  { slot }: ConstraintEdited,
  { class: name }: Change,
): string | undefined {
  if (use.role !== "assigned" || name === "safe" || slot.added.length === 0) return undefined;
  if (slot.kind === "key")
    return use.verb === "update"
      ? `This query fails, because it updates ${nameOf(use)}, which is now part of the key.`
      : undefined;
  const literals = use.other?.literal && slot.kind !== "unique" ? literalsIn(use.other) : undefined;
  const broken = slot.added.filter(
    (constraint) => literals?.some((literal) => breaksConstraint(literal, constraint)) ?? true,
  );
  const rules = listed(broken.map((constraint) => clip(printConstraint(constraint), 80)));
  return rules
    ? `This query fails ${literals ? "because" : "when"} its value for ${nameOf(use)} violates ${rules}.`
    : undefined;
}

/**
 * Describes the effect of a change on a property that the query uses. The change belongs to the same node
 * or edge type, but may concern another property.
 */
export function effectOnValue(use: PropertyUse, change: Change): string | undefined {
  const { difference } = change;
  if (difference.kind === "constraint")
    return membersOf(difference.slot).includes(use.property.name)
      ? (constrained(use, difference, change) ??
          (["index", "key"].includes(difference.slot.kind)
            ? reindexed(use, difference.types)
            : undefined))
      : undefined;
  if (
    !("after" in difference) ||
    difference.after !== use.property ||
    difference.kind === "inheritance"
  )
    return undefined;
  const { kind, before, after } = difference;
  if (kind === "embed")
    return use.role === "nearest-text" &&
      before.annotations.embed?.model !== after.annotations.embed?.model
      ? `The model of ${nameOf(use)} changes. This query fails unless the embedding provider uses the same model.`
      : undefined;
  if (kind !== "value-type" && kind !== "nullability") return undefined;
  if (use.role === "returned") {
    const order = kind === "value-type" ? reordered(use, difference) : undefined;
    return changesResult(difference)
      ? `This query returns ${nameOf(use)} as ${resultType(after)} instead of ${resultType(before)}.${order ? ` ${order}` : ""}`
      : undefined;
  }
  return kind === "nullability" ? nullability(use, difference) : retyped(use, difference, change);
}

export const changesResult = ({ kind, before, after }: PropertyEdited): boolean =>
  kind === "nullability" ||
  (kind === "value-type" &&
    resultType({ ...before, nullable: after.nullable }) !== resultType(after));
