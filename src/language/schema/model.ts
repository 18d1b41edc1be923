// A compiled schema. Offsets count from the start of its source text.
import type { DeclarationSyntax } from "../../../grammar/schema/tree.js";
import type { Span, Word } from "../../../grammar/tokens.js";
import { cached, type Finding, type Source } from "../../support/index.js";
import type { ParseCache } from "./syntax/parse.js";
import type { ValueType } from "./value-type.js";

export type TypeKind = "interface" | "node" | "edge";

/** In the order that the engine plans them. */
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
  /** Where its type ends and its annotations begin. */
  readonly typeEnd: number;
  /** The interface that it comes from, if the node leaves it out. Its offsets then lie there. */
  readonly inheritedFrom: string | undefined;
  /** The node's interfaces that declare a property of this name. */
  readonly satisfies: readonly string[];
}

/** Normalised decimals; a missing bound is open. */
export interface Bounds {
  readonly min?: string;
  readonly max?: string;
}

export interface Constraint extends Span, Bounds {
  readonly kind: MarkKind | "range" | "check";
  /** Sorted, once each. */
  readonly members: readonly string[];
  /** The members as the file spells them. */
  readonly written: readonly Word[];
  /** Whether it is a property's bare `@key`, `@unique` or `@index`. */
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
  /** Its own, then those it inherits. */
  readonly properties: ReadonlyMap<string, Property>;
  /** Those of the body, and those that marks imply. */
  readonly constraints: readonly Constraint[];
  /** An error hides some of its properties, so a name that is missing may not be a fault. */
  readonly incomplete: boolean;
  /** The same object in two schemas means the same text. */
  readonly syntax: DeclarationSyntax;
}

export type Types = Readonly<Record<TypeKind, ReadonlyMap<string, TypeDef>>>;

export interface Schema {
  readonly source: Source;
  readonly types: Types;
  readonly findings: readonly Finding[];
  /** Makes it cheap to compile an edited copy. */
  readonly cache: ParseCache;
}

export function allTypes({ types }: Pick<Schema, "types">): TypeDef[] {
  return TYPE_KINDS.flatMap((kind) => [...types[kind].values()]);
}

/** The members of a type's key; none if it has no key. */
export const keyOf = cached(
  (type: TypeDef): readonly string[] =>
    type.constraints.find(({ kind }) => kind === "key")?.members ?? [],
);

const keyMembersOf = cached((type: TypeDef) => new Set(keyOf(type)));

export const isInKey = (type: TypeDef, name: string): boolean => keyMembersOf(type).has(name);

export function entityOf(type: TypeDef, property?: string): string {
  return `${type.kind}:${type.name}${property === undefined ? "" : `.${property}`}`;
}

/** `node:Person.email` as `Person.email`. */
export const entityName = (entity: string): string => entity.slice(entity.indexOf(":") + 1);
