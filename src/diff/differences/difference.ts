// What differs between two schemas, before any judgement. A change's class and the engine's steps are both
// derived from these differences.
import type { Constraint, Property, TypeDef } from "../../language/index.js";
import type { TypePair } from "../match/match.js";
import type { Pair } from "../match/names.js";

/** The constraints of both schemas that state the same kind of rule, such as "these properties are unique". */
export interface ConstraintSlot {
  readonly kind: Constraint["kind"];
  /** The accepted constraints, with their members renamed to the proposed names. */
  readonly before: readonly Constraint[];
  readonly after: readonly Constraint[];
  readonly added: readonly Constraint[];
  readonly removed: readonly Constraint[];
  /** The properties in both schemas that gain or lose a bare `@key`, `@unique` or `@index`. */
  readonly marked: readonly string[];
  readonly unmarked: readonly string[];
}

export interface TypeAdded {
  readonly kind: "type-added";
  readonly type: TypeDef;
  /** For an edge: the accepted node type that it starts from. */
  readonly storedSource: TypeDef | undefined;
}

export interface TypeDropped {
  readonly kind: "type-dropped";
  readonly type: TypeDef;
}

export interface TypeEdited {
  readonly kind: "type-name" | "implements" | "endpoints" | "cardinality" | "type-metadata";
  readonly types: TypePair;
}

export interface PropertyAddedOrDropped {
  readonly kind: "property-added" | "property-dropped";
  readonly types: TypePair;
  readonly property: Property;
  /** The constraints that are added or dropped together with the property. */
  readonly slots: readonly ConstraintSlot[];
}

export interface PropertyEdited extends Pair<Property> {
  readonly kind: "property-name" | "value-type" | "nullability" | "embed" | "property-metadata";
  readonly types: TypePair;
}

export interface InheritanceEdited extends Pair<Property> {
  readonly kind: "inheritance";
  readonly types: TypePair;
  /** Whether the property changes from inherited to declared in the node, or the other way. */
  readonly moved: boolean;
  readonly satisfiesOthers: boolean;
}

export interface ConstraintEdited {
  readonly kind: "constraint";
  readonly types: TypePair;
  readonly slot: ConstraintSlot;
}

export type Difference =
  | TypeAdded
  | TypeDropped
  | TypeEdited
  | PropertyAddedOrDropped
  | PropertyEdited
  | InheritanceEdited
  | ConstraintEdited;

/** The type that a difference is in, under its proposed name if it has one. */
export const typeOf = (difference: Difference): TypeDef =>
  "types" in difference ? difference.types.after : difference.type;

/** The members of a slot's proposed constraint, or of its accepted constraint if that is removed. */
export const membersOf = ({ before, after }: ConstraintSlot): readonly string[] =>
  (after[0] ?? before[0])?.members ?? [];

/** The one property that a difference concerns, if there is one. */
export function propertyNameOf(difference: Difference): string | undefined {
  if ("property" in difference) return difference.property.name;
  if ("after" in difference) return difference.after.name;
  if (difference.kind !== "constraint") return undefined;
  const [only, second] = membersOf(difference.slot);
  return second === undefined && !only?.startsWith("@") ? only : undefined;
}

/** Narrows the type of a difference whose kind is known from its rule. Throws for any other kind. */
export function ofKind<Kind extends Difference["kind"]>(
  difference: Difference,
  ...kinds: Kind[]
): Difference & { readonly kind: Kind } {
  if (!kinds.some((kind) => kind === difference.kind))
    throw new Error(`Expected a difference of ${kinds.join(" or ")}, not ${difference.kind}.`);
  return difference as Difference & { readonly kind: Kind };
}

/** The proposed property that a difference adds or edits. */
export function proposedPropertyOf(difference: Difference): {
  types: TypePair;
  property: Property;
} {
  if ("after" in difference) return { types: difference.types, property: difference.after };
  return ofKind(difference, "property-added");
}

/** The property that a difference adds as required or makes required. Otherwise the list is empty. */
export function newlyRequired(difference: Difference): (readonly [TypeDef, Property])[] {
  if (difference.kind === "property-added" && !difference.property.nullable)
    return [[difference.types.after, difference.property]];
  return difference.kind === "nullability" && !difference.after.nullable
    ? [[difference.types.after, difference.after]]
    : [];
}
