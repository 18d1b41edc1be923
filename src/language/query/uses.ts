// What a query does with each part of a schema. These uses show how a change affects the query, and which
// text a rename must rewrite.
import type { Expression, Mutation } from "../../../grammar/query/tree.js";
import type { Span } from "../../../grammar/tokens.js";
import type { Property, TypeDef } from "../schema/model.js";
import type { ValueType } from "../schema/value-type.js";

export type TypeRole =
  | "binding"
  | "traversal"
  | Mutation["verb"]
  /** The type is selected by `*`. */
  | "wildcard"
  /** The node itself is returned. */
  | "whole"
  /** The node's ids are read, compared or written. */
  | "id"
  | /** The edge's `@type` is read. */
    "edge-name"
  | /** A string that is compared with `@type` holds the edge's name. */
    "edge-literal";

export interface TypeUse {
  readonly role: TypeRole;
  readonly span: Span;
  readonly type: TypeDef;
  readonly property?: undefined;
  /**
   * For `*`: the two node types. A use is also recorded for the first of them, because `*` may select no
   * edge.
   */
  readonly ends?: readonly TypeDef[];
  /** For a mutation: the properties that it sets. */
  readonly assigned?: readonly string[];
}

export interface PropertyUse {
  /**
   * `returned` means that the property itself is a column of the result. `nearest-text` means that a text
   * is embedded and compared with the property.
   */
  role: "read" | "returned" | "compared" | "contains" | "assigned" | "nearest-text";
  /** The position of the property's name in the query. */
  readonly span: Span;
  readonly type: TypeDef;
  readonly property: Property;
  /** The value that the property is compared with, or set to. */
  other?: Typed;
  /** The query depends on the order of the property's values. */
  isOrdered?: boolean;
  /** A text search reads the property. */
  isSearched?: boolean;
  /** The kind of mutation that sets the property. */
  verb?: Mutation["verb"];
}

export type Use = TypeUse | PropertyUse;

/** The type of an expression, and what else is known about its value. */
export interface Typed {
  /** The type of the value. It is undefined for a node, and for an aggregate that gives a node. */
  readonly type?: ValueType;
  readonly nullable?: boolean;
  readonly node?: TypeDef;
  readonly isAggregate?: boolean;
  /** The expression's type is not known, so it passes every type check. */
  readonly isOpaque?: boolean;
  readonly literal?: Expression;
  /** The properties that the expression reads. An edge variable gives one for each of its edge types. */
  readonly uses?: readonly PropertyUse[];
  /** If the expression is `@type`, the edges that it can name. */
  readonly edges?: readonly TypeDef[];
}

/** Whether the text of a use is the name of a type or a property in the schema. */
export const spellsName = ({ role }: Use): boolean =>
  role !== "wildcard" && role !== "whole" && role !== "id" && role !== "edge-name";
