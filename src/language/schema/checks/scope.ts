import type { Span } from "../../../../grammar/tokens.js";
import type { Release } from "../../../engine/index.js";
import type { OnFinding, Speller } from "../../../support/index.js";
import type { Property, TypeDef, Types } from "../model.js";

export interface CheckScope {
  readonly types: Types;
  /**
   * The types whose declarations have syntax errors. A reference to such a type is not reported as an
   * error.
   */
  readonly unreadNames: ReadonlySet<string>;
  readonly release: Release;
  readonly report: OnFinding;
  readonly didYouMean: Speller;
}

/** Checks one type, with its inherited properties in place. */
export type SchemaCheck = (type: TypeDef, scope: CheckScope) => void;

export const nameSpanOf = ({ name, start }: Property): Span => ({
  start,
  end: start + name.length,
});
