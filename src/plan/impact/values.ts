// How a change of a property alters a query that still checks.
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

/** As a client sees it, to whom an enum is a string. */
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
      : `It fails when its parameter for ${nameOf(use)} is not in ${shown}.`;
  if (!isNumeric(other.type.scalar)) return undefined;
  const holds = other.literal
    ? literalsIn(other).every((literal) => holdsLiteral(literal, property.type))
    : other.type.scalar === property.type.scalar || numbersContain(property.type, other.type);
  return holds
    ? undefined
    : `It fails on a number that ${nameOf(use)} cannot hold as ${shown}, where it was ${printValueType(difference.before.type)}.`;
}

const isText = ({ scalar }: ValueType): boolean => scalar === "String";

function reordered(use: PropertyUse, { before, after }: PropertyEdited): string | undefined {
  const types = [before.type, after.type];
  return use.isOrdered && types.some(isText) && types.some(({ scalar }) => isNumeric(scalar))
    ? `It now orders ${nameOf(use)} as ${isText(after.type) ? "text, so 10 comes before 9" : "a number, so 9 comes before 10"}.`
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
    ? `It compares ${nameOf(use)} with a decimal, and the stored values keep their F32 rounding: a stored 0.1 is now greater than 0.1.`
    : undefined;
}

/** A release that needs the index fails the query instead. */
function reindexed(use: PropertyUse, types: TypePair): string | undefined {
  const old = use.isSearched && acceptedProperty(types, use.property.name);
  const has = hasTextIndex(use);
  if (!old || has === hasTextIndex({ type: types.before, property: old })) return undefined;
  return `Its search of ${nameOf(use)} finds other rows, since it ${has ? "now has" : "no longer has"} an index. Only an index ignores case and word endings.`;
}

function retyped(use: PropertyUse, difference: PropertyEdited, change: Change): string | undefined {
  const { before, after } = difference;
  if (use.role === "assigned") return retypedAssignment(use, difference, change);
  if (use.role === "contains" && before.type.list !== after.type.list)
    return `Its test of ${nameOf(use)} now looks for ${after.type.list ? "a member of the list" : "text"}.`;
  const lost =
    use.role === "compared" || use.role === "contains" ? lostLiterals(use, difference) : [];
  return lost.length > 0
    ? `It compares ${nameOf(use)} with ${listed(lost.map((text) => clip(text, 60)))}, which that can no longer be.`
    : (reordered(use, difference) ?? widened(use, difference) ?? reindexed(use, difference.types));
}

function nullability(use: PropertyUse, { after }: PropertyEdited): string | undefined {
  if (after.nullable)
    return use.role === "compared" || use.role === "contains"
      ? `Its test of ${nameOf(use)} leaves out the rows where that is null.`
      : undefined;
  return use.role === "assigned" && use.other?.nullable
    ? `It fails when its parameter for ${nameOf(use)} is null.`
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
      ? `It fails, since ${nameOf(use)} is now part of the key.`
      : undefined;
  const literals = use.other?.literal && slot.kind !== "unique" ? literalsIn(use.other) : undefined;
  const broken = slot.added.filter(
    (constraint) => literals?.some((literal) => breaksConstraint(literal, constraint)) ?? true,
  );
  const rules = listed(broken.map((constraint) => clip(printConstraint(constraint), 80)));
  return rules
    ? `It fails ${literals ? "since" : "when"} its value of ${nameOf(use)} breaks ${rules}.`
    : undefined;
}

/** `change` is of the used property's type, and may be of another property. */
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
      ? `It fails unless the provider's model is that of ${nameOf(use)}, which changes.`
      : undefined;
  if (kind !== "value-type" && kind !== "nullability") return undefined;
  if (use.role === "returned") {
    const order = kind === "value-type" ? reordered(use, difference) : undefined;
    return changesResult(difference)
      ? `It returns ${nameOf(use)} as ${resultType(after)}, no longer as ${resultType(before)}.${order ? ` ${order}` : ""}`
      : undefined;
  }
  return kind === "nullability" ? nullability(use, difference) : retyped(use, difference, change);
}

export const changesResult = ({ kind, before, after }: PropertyEdited): boolean =>
  kind === "nullability" ||
  (kind === "value-type" &&
    resultType({ ...before, nullable: after.nullable }) !== resultType(after));
