// What each column of a query's answer holds.
import type { Expression } from "../../../grammar/query/tree.js";
import type { Word } from "../../../grammar/tokens.js";
import {
  isAggregate,
  isRanking,
  resultKey,
  ungrouped,
  type Property,
  type TypeDef,
  type Use,
} from "../../language/index.js";
import type { ValidQuery } from "../impact/translate.js";

type Content = Readonly<
  | { kind: "property" | "sum"; property: Property }
  /** Older releases return a `node` as its id, and newer releases return it as an object. */
  | { kind: "node" | "id"; type: TypeDef }
  | { kind: "edge-name" | "score" | "other" }
>;

export type Column = Content & { readonly key: string };

export const useAt = (uses: readonly Use[], { start }: Pick<Word, "start">): Use | undefined =>
  uses.find(({ span }) => span.start === start);

function contentOf(expression: Expression, uses: readonly Use[]): Content {
  const value = ungrouped(expression);
  if (isRanking(value)) return { kind: "score" };
  if (value.kind === "call" && isAggregate(value) && value.name !== "count") {
    const operand = contentOf(value.operands[0] as Expression, uses);
    const adds = value.name === "sum" || value.name === "avg";
    return adds && operand.kind === "property" ? { ...operand, kind: "sum" } : operand;
  }
  const use =
    value.kind === "property"
      ? useAt(uses, value.name)
      : value.kind === "variable"
        ? uses.find(({ role, span }) => role === "whole" && span.start === expression.start)
        : undefined;
  if (use?.property) return { kind: "property", property: use.property };
  if (use?.role === "edge-name") return { kind: "edge-name" };
  return use ? { kind: use.role === "whole" ? "node" : "id", type: use.type } : { kind: "other" };
}

export const columnsOf = ({ query, uses }: ValidQuery): Column[] =>
  (query.read?.items ?? []).map((item) => ({
    ...contentOf(item.value, uses),
    key: resultKey(item),
  }));
