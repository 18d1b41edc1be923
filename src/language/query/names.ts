// How queries spell what a schema declares.
import type { Expression } from "../../../grammar/query/tree.js";
import type { Word } from "../../../grammar/tokens.js";
import { normalizeBound } from "../../support/index.js";
import { stringValue } from "../parser/strings.js";

export const traversalName = (edge: string): string => edge.charAt(0).toLowerCase() + edge.slice(1);

export const unquoted = ({ text }: Word): string =>
  text.startsWith('"') ? stringValue(text) : text;

/** `$_` is a new node each time. */
export const ANONYMOUS = "$_";

const NO_OPERANDS: readonly Expression[] = [];

export const operandsOf = (expression: Expression): readonly Expression[] =>
  "operands" in expression ? expression.operands : NO_OPERANDS;

export function ungrouped(expression: Expression): Expression {
  return expression.kind === "group" ? ungrouped(expression.operands[0] as Expression) : expression;
}

/** The expression, or the first one inside it, that passes the test. */
export function findIn(
  expression: Expression,
  test: (part: Expression) => boolean,
): Expression | undefined {
  if (test(expression)) return expression;
  for (const operand of operandsOf(expression)) {
    const found = findIn(operand, test);
    if (found) return found;
  }
  return undefined;
}

const isCallOf =
  (...names: string[]) =>
  (expression: Expression): boolean =>
    expression.kind === "call" && names.includes(expression.name);

export const isAggregate = isCallOf("count", "sum", "avg", "min", "max");
export const isTextTest = isCallOf("search", "match_text", "fuzzy");
export const isRanking = isCallOf("nearest", "bm25", "rrf");
export const isNow = isCallOf("now");

export const isLiteral = ({ kind }: Expression): boolean => kind === "literal" || kind === "list";

/** Prints an expression in a canonical form, which ignores layout and how a number is written. */
export function printExpression(expression: Expression): string {
  const inner = ungrouped(expression);
  if (inner.kind === "property") return `${inner.variable.text}.${inner.name.text}`;
  if (inner.kind === "literal" && (inner.scalar === "I64" || inner.scalar === "F64"))
    return normalizeBound(inner.text);
  if ("text" in inner) return inner.text;
  const name =
    inner.kind === "call"
      ? `${inner.name}${inner.isDistinct ? " distinct" : ""}`
      : inner.kind === "compare"
        ? inner.operator
        : inner.kind;
  return `${name}(${inner.operands.map(printExpression).join()})`;
}
