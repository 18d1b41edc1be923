// What a query does with each part of a schema. Its meaning, and its renaming, are read off these.
import type { Expression, Mutation } from "../../../grammar/query/tree.js";
import type { Span } from "../../../grammar/tokens.js";
import type { Property, TypeDef } from "../schema/model.js";
import type { ValueType } from "../schema/value-type.js";

export type TypeRole =
  | "binding"
  | "traversal"
  | Mutation["verb"]
  /** `*` selects it. */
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
  /** For `*`: the two node types. It is noted for the first of them too, since it may select no edge. */
  readonly ends?: readonly TypeDef[];
  /** For a mutation: the properties that it sets. */
  readonly assigned?: readonly string[];
}

export interface PropertyUse {
  /** `returned` is as a column's own value. `nearest-text` embeds a text to compare with it. */
  role: "read" | "returned" | "compared" | "contains" | "assigned" | "nearest-text";
  /** Of its name. */
  readonly span: Span;
  readonly type: TypeDef;
  readonly property: Property;
  /** What it is compared with, or set to. */
  other?: Typed;
  /** The query depends on the order of its values. */
  isOrdered?: boolean;
  /** A text search reads it. */
  isSearched?: boolean;
  /** The mutation that sets it. */
  verb?: Mutation["verb"];
}

export type Use = TypeUse | PropertyUse;

/** What an expression gives. */
export interface Typed {
  /** Nothing for a node or an aggregate of one. */
  readonly type?: ValueType;
  readonly nullable?: boolean;
  readonly node?: TypeDef;
  readonly isAggregate?: boolean;
  /** Its type is not known, so anything fits it. */
  readonly isOpaque?: boolean;
  readonly literal?: Expression;
  /** The properties that it is, of which an edge variable may have several. */
  readonly uses?: readonly PropertyUse[];
  /** The edges whose `@type` it is. */
  readonly edges?: readonly TypeDef[];
}

/** The roles whose span spells a name of the schema. */
export const spellsName = ({ role }: Use): boolean =>
  role !== "wildcard" && role !== "whole" && role !== "id" && role !== "edge-name";
