// A compiled schema. Offsets count from the start of its source text.
import type { DeclarationSyntax } from "../../../grammar/schema/tree.js";
import type { Span, Word } from "../../../grammar/tokens.js";
import { cached, type Finding, type Source } from "../../support/index.js";
import type { ParseCache } from "./syntax/parse.js";
import type { ValueType } from "./value-type.js";

export type TypeKind = "interface" | "node" | "edge";

/** The kinds of type, in the order that the engine plans them. */
export const TYPE_KINDS: readonly TypeKind[] = ["interface", "node", "edge"];

/** How constraints name an edge's endpoints, however the file spells them. */
export const SRC = "@src";
export const DST = "@dst";

export interface Hint extends Span {
  readonly name: string;
}

export interface Embed extends Span {
  readonly source: string | undefined;
  readonly model: string | undefined;
}

export type MarkKind = "key" | "unique" | "index";

export interface Mark extends Span {
  readonly kind: MarkKind;
}

export interface Annotations {
  readonly description: string | undefined;
  readonly instruction: string | undefined;
  /** Unknown annotations, each in one canonical spelling, sorted. */
  readonly custom: readonly string[];
  readonly hint: Hint | undefined;
  readonly marks: readonly Mark[];
  readonly embed: Embed | undefined;
}

export interface Property extends Span {
  readonly name: string;
  readonly type: ValueType;
  readonly nullable: boolean;
  readonly annotations: Annotations;
  /** The offset at which the property's type ends and its annotations begin. */
  readonly typeEnd: number;
  /**
   * The interface that the property comes from, if the node does not declare the property itself. The
   * property's offsets then point into that interface.
   */
  readonly inheritedFrom: string | undefined;
  /** The node's interfaces that declare a property of this name. */
  readonly satisfies: readonly string[];
}

/** The bounds of a range, as normalised decimals. A missing bound means no limit. */
export interface Bounds {
  readonly min?: string;
  readonly max?: string;
}

export interface Constraint extends Span, Bounds {
  readonly kind: MarkKind | "range" | "check";
  /** The names of the constraint's members, sorted and without duplicates. */
  readonly members: readonly string[];
  /** The members as the file spells them. */
  readonly written: readonly Word[];
  /** Whether the constraint is written as a bare `@key`, `@unique` or `@index` on a property. */
  readonly isMark: boolean;
  readonly pattern?: string;
}

export interface Cardinality {
  readonly min: number;
  readonly max: number | null;
}

export interface TypeDef extends Span {
  readonly kind: TypeKind;
  readonly name: string;
  readonly nameSpan: Span;
  /** Where one more annotation would go. */
  readonly headerEnd: number;
  readonly annotations: Annotations;
  readonly implements: readonly Word[];
  readonly endpoints: { readonly from: Word; readonly to: Word } | undefined;
  readonly cardinality: Cardinality;
  /** The type's own properties, followed by the properties that it inherits. */
  readonly properties: ReadonlyMap<string, Property>;
  /** The constraints in the type's body, and those that a bare `@key`, `@unique` or `@index` implies. */
  readonly constraints: readonly Constraint[];
  /**
   * Whether an error hides some of the type's properties. If so, an unknown property name may not be a
   * mistake.
   */
  readonly incomplete: boolean;
  /** The parsed declaration. If two schemas share this object, the declaration has the same text in both. */
  readonly syntax: DeclarationSyntax;
}

export type Types = Readonly<Record<TypeKind, ReadonlyMap<string, TypeDef>>>;

export interface Schema {
  readonly source: Source;
  readonly types: Types;
  readonly findings: readonly Finding[];
  /** The parsed declarations, which make it cheap to compile an edited copy of the schema. */
  readonly cache: ParseCache;
}

export function allTypes({ types }: Pick<Schema, "types">): TypeDef[] {
  return TYPE_KINDS.flatMap((kind) => [...types[kind].values()]);
}

/** The members of a type's key. The list is empty if the type has no key. */
export const keyOf = cached(
  (type: TypeDef): readonly string[] =>
    type.constraints.find(({ kind }) => kind === "key")?.members ?? [],
);

const keyMembersOf = cached((type: TypeDef) => new Set(keyOf(type)));

export const isInKey = (type: TypeDef, name: string): boolean => keyMembersOf(type).has(name);

export function entityOf(type: TypeDef, property?: string): string {
  return `${type.kind}:${type.name}${property === undefined ? "" : `.${property}`}`;
}

/** Turns `node:Person.email` into `Person.email`. */
export const entityName = (entity: string): string => entity.slice(entity.indexOf(":") + 1);
