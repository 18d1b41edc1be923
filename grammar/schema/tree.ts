// The syntax tree. Offsets count from the start of the parsed piece of text, not of the file, so
// that a declaration which both schemas share is parsed once.

import type { Span, Word } from "../tokens.js";

export interface ValueSyntax extends Word {
  /** A `field` is `@src` or `@dst`. */
  readonly kind: "name" | "string" | "number" | "field";
}

export interface RangeSyntax extends Span {
  readonly kind: "range";
  readonly min: Word | undefined;
  readonly max: Word | undefined;
}

export interface OptionSyntax extends Span {
  readonly kind: "option";
  readonly name: Word;
  readonly separator: string;
  readonly value: ValueSyntax;
}

export type ArgumentSyntax = ValueSyntax | RangeSyntax | OptionSyntax;

export interface CallSyntax extends Span {
  readonly kind: "annotation" | "constraint";
  /** The name, without the `@`. */
  readonly name: string;
  readonly args: readonly ArgumentSyntax[];
}

export type TypeSyntax = Span & {
  readonly nullable: boolean;
  readonly options?: readonly ArgumentSyntax[];
} & (
    | { readonly kind: "named"; readonly name: string }
    | { readonly kind: "sized"; readonly name: string; readonly size: Word }
    | { readonly kind: "list"; readonly element: TypeSyntax }
    | { readonly kind: "enum"; readonly values: readonly Word[]; readonly trailingComma?: Word }
  );

export interface PropertySyntax extends Span {
  readonly kind: "property";
  readonly name: string;
  readonly type: TypeSyntax;
}

export interface CommaSyntax extends Span {
  readonly kind: "comma";
}

export interface ImplementsSyntax extends Span {
  readonly kind: "implements";
  readonly names: readonly Word[];
}

export type HeaderItem = CallSyntax | ImplementsSyntax;
export type Member = PropertySyntax | CallSyntax | CommaSyntax;

export interface BodySyntax extends Span {
  readonly members: readonly Member[];
}

export interface DeclarationSyntax extends Span {
  readonly kind: "interface" | "node" | "edge";
  readonly name: Word;
  readonly endpoints: { readonly from: Word; readonly to: Word } | undefined;
  readonly header: readonly HeaderItem[];
  readonly body: BodySyntax | undefined;
}
