import type { Span } from "../../../grammar/tree.js";
import type { Release } from "../../engine/releases.js";
import type { Report } from "../../text/diagnostics.js";
import type { Speller } from "../../text/spelling.js";
import type { Property, TypeDef, Types } from "../model.js";

export interface Context {
  readonly types: Types;
  /** Types whose declarations have syntax errors: using them is no further error. */
  readonly unreadNames: ReadonlySet<string>;
  readonly release: Release;
  readonly report: Report;
  readonly didYouMean: Speller;
}

/**
 * Checks one type, with its inherited properties in place. It looks at other types only through
 * `implements` and `endpoints`: a node that passed is not checked again while its text is the same.
 */
export type Rule = (type: TypeDef, context: Context) => void;

export const nameSpanOf = ({ name, start }: Property): Span => ({
  start,
  end: start + name.length,
});
