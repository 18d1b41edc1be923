// The syntax tree of a query. Offsets count from the start of its file.
import type { Span, Word } from "../tokens.js";

export interface Literal extends Word {
  readonly kind: "literal";
  /** A date's `text` is the string in its parentheses. */
  readonly scalar: "String" | "I64" | "F64" | "Bool" | "Date" | "DateTime";
}

export interface PropertyAccess extends Span {
  readonly kind: "property";
  readonly variable: Word;
  /** The property's name. The name of a meta field includes its `@`. */
  readonly name: Word;
}

export interface Call extends Span {
  readonly kind: "call";
  readonly name: string;
  readonly operands: readonly Expression[];
  readonly isDistinct: boolean;
}

export interface Comparing extends Span {
  readonly kind: "compare";
  readonly operator: string;
  readonly operands: readonly [Expression, Expression];
}

export interface Compound extends Span {
  readonly kind: "list" | "group" | "and" | "or" | "not" | "null-test";
  readonly operands: readonly Expression[];
}

/** A variable or a bare name. A bare name is an alias, except in a `where`, where it is a property. */
export interface Named extends Word {
  readonly kind: "variable" | "name";
}

export type Expression = Literal | PropertyAccess | Call | Comparing | Compound | Named;

export interface Assignment extends Span {
  readonly name: Word;
  readonly value: Expression;
}

export interface Binding extends Span {
  readonly kind: "binding";
  readonly variable: Word;
  readonly type: Word;
  readonly properties: readonly Assignment[];
}

export interface Selector extends Span {
  /** The edge names as they are written, with any quotes. The list is empty for `*`. */
  readonly edges: readonly Word[];
  readonly isEitherWay: boolean;
  readonly isGrouped: boolean;
}

export interface Hops extends Span {
  readonly min: number;
  readonly max: number | undefined;
}

export interface Traversal extends Span {
  readonly kind: "traversal";
  readonly from: Word;
  readonly edgeVariable: Word | null;
  readonly selector: Selector;
  readonly hops: Hops | null;
  readonly to: Word;
}

export interface BlockOpening extends Span {
  /** The block's keyword: `not`, `exists` or the name of an aggregate. */
  readonly name: string;
  readonly argument: Expression | undefined;
}

export interface Block extends BlockOpening {
  readonly kind: "block";
  readonly clauses: readonly Clause[];
  /** What an aggregate is compared with. */
  readonly bound: Expression | undefined;
}

export type Clause = Binding | Traversal | Block | Expression;

export interface ReturnItem extends Span {
  readonly value: Expression;
  readonly alias: Word | undefined;
}

export interface OrderKey extends Span {
  readonly value: Expression;
  readonly direction: string | undefined;
}

export interface Ordering {
  readonly order: readonly OrderKey[];
  readonly limit: Word | null;
}

export interface ReadBody extends Ordering {
  readonly clauses: readonly Clause[];
  readonly distinct: Word | null;
  readonly items: readonly ReturnItem[];
}

export interface MutationOpening extends Span {
  /** A `load` is the only statement in its file. Its assignments are the columns that it names. */
  readonly verb: "insert" | "update" | "delete" | "load";
  readonly type: Word;
}

export interface Mutation extends MutationOpening {
  readonly assignments: readonly Assignment[];
  readonly where: Expression | undefined;
}

export interface ParameterType extends Span {
  readonly name: Word;
  readonly isList: boolean;
  readonly dimension: Word | undefined;
}

export interface Parameter {
  readonly variable: Word;
  readonly type: ParameterType;
  readonly nullable: boolean;
}

/** Where a query's writes go: `as commit` or `as unattached branch`. */
export interface Landing extends Span {
  readonly base: Expression | undefined;
}

export interface Signature extends Span {
  readonly name: Word;
  readonly parameters: readonly Parameter[];
  readonly annotations: readonly Word[];
  readonly landing: Landing | null;
}

export interface Query extends Signature {
  readonly read: ReadBody | undefined;
  readonly mutations: readonly Mutation[];
}
