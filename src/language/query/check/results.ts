// Checks what a query returns, and in which order.
import type {
  Expression,
  OrderKey,
  PropertyAccess,
  ReadBody,
  ReturnItem,
} from "../../../../grammar/query/tree.js";
import { quote } from "../../../support/index.js";
import { hasFeature } from "../levels.js";
import {
  findIn,
  isAggregate,
  isLiteral,
  isNow,
  isRanking,
  isTextTest,
  operandsOf,
  printExpression,
  ungrouped,
} from "../names.js";
import { readable } from "./expressions.js";
import { checkPart, fail, mark, markOrdered, type QueryScope } from "./scope.js";
import { reachedFrom } from "./traversals.js";

const SCORES: Partial<Record<string, string>> = {
  nearest: "_distance",
  bm25: "_score",
  rrf: "_rrf",
};

const rankedVariable = (ranking: Expression): string =>
  (findIn(ranking, ({ kind }) => kind === "property") as PropertyAccess | undefined)?.variable
    .text ?? "";

function keyOfValue(expression: Expression): string {
  const value = ungrouped(expression);
  if (isLiteral(value)) return "literal";
  if (value.kind !== "call") return printExpression(value).replace("$", "");
  if (isAggregate(value)) return keyOfValue(value.operands[0] as Expression);
  const score = SCORES[value.name];
  return score
    ? `${rankedVariable(value).slice(1)}.${score}`
    : isNow(value)
      ? "__nanograph_now"
      : value.name;
}

/** The item's key in each row of the answer. */
export const resultKey = ({ alias, value }: ReturnItem): string => alias?.text ?? keyOfValue(value);

const isBoolean = ({ kind }: Expression): boolean =>
  ["compare", "and", "or", "not", "null-test"].includes(kind);

/**
 * Whether a returned expression needs an alias. A condition has no column name, and an aggregate takes its
 * column name from its operand.
 */
function isNameless(expression: Expression): boolean {
  const value = ungrouped(expression);
  return isBoolean(value) || (isAggregate(value) && operandsOf(value).some(isNameless));
}

/** Lists the rankings in an expression. An `rrf` counts as one, without the two rankings inside it. */
const rankingsIn = (expression: Expression): Expression[] =>
  isRanking(expression) ? [expression] : operandsOf(expression).flatMap(rankingsIn);

function checkColumn(
  item: ReturnItem,
  { order }: ReadBody,
  keys: Set<string>,
  { release }: QueryScope,
): void {
  const value = ungrouped(item.value);
  const rankings = rankingsIn(value);
  const [ranking] = rankings;
  const isAllowedAlone = (part: Expression): boolean => part.kind === "name" || isTextTest(part);
  const other = findIn(value, isAllowedAlone);
  if (other?.kind === "name") fail("T36", other, "An alias cannot be returned.");
  if (other) fail("T35", other, "A text search cannot be returned.");
  if (ranking && findIn(value, isAggregate)) fail("T32", item, "A ranking cannot be aggregated.");
  if (ranking?.kind === "call" && ranking.name === "rrf" && !hasFeature(release, "rankingRules"))
    fail("T37", item, "rrf cannot be returned.");
  const stray = rankings.find(
    (one) => printExpression(one) !== (order[0] && printExpression(order[0].value)),
  );
  if (stray) fail("T33", stray, "A ranking can be returned only if it is the first order key.");
  if (isNameless(value) && !item.alias)
    fail("T43", item, 'A returned condition needs a column name. Add "as" and a name.');
  const key = resultKey(item);
  if (keys.has(key))
    fail("T25", item, `Two columns are called ${quote(key)}. Rename one of them with "as".`);
  keys.add(key);
}

function checkItem({ value, alias }: ReturnItem, scope: QueryScope): void {
  const given = readable(value, scope);
  mark(given, "returned");
  if (given.node && !given.isAggregate)
    scope.uses.push({ role: "whole", span: value, type: given.node });
  if (alias) scope.aliases.set(alias.text, given);
}

function readsOutsideAggregates(expression: Expression): boolean {
  if (isAggregate(expression)) return false;
  return expression.kind === "property" || operandsOf(expression).some(readsOutsideAggregates);
}

function checkGrouping({ items, distinct }: ReadBody, { release }: QueryScope): void {
  if (distinct) fail("T56", distinct, '"return distinct" cannot hold an aggregate.');
  for (const item of items) {
    const value = ungrouped(item.value);
    if (isAggregate(value) || value.kind === "property" || value.kind === "variable") continue;
    if (!hasFeature(release, "testsOfAggregates") || !findIn(value, isAggregate))
      fail(
        "T9",
        item,
        "When a query returns an aggregate, its other columns must be aggregates, properties or variables.",
      );
    if (readsOutsideAggregates(value))
      fail(
        "T58",
        item,
        "A condition on an aggregate cannot also read a property outside the aggregate.",
      );
  }
}

/** Whether an order key is a meta field that has one value in each group, although it is not returned. */
function isGroupsMetaField(
  value: Expression,
  { items }: ReadBody,
  { variables }: QueryScope,
): boolean {
  if (value.kind !== "property" || !value.name.text.startsWith("@")) return false;
  const isConstant =
    value.name.text === "@type" && variables.get(value.variable.text)?.edges?.length === 1;
  return isConstant || items.some((item) => !item.alias && resultKey(item) === keyOfValue(value));
}

function checkOrderKey(key: OrderKey, body: ReadBody, isGrouped: boolean, scope: QueryScope): void {
  const value = ungrouped(key.value);
  const isKnown =
    (value.kind === "name" && scope.aliases.has(value.text)) ||
    (isRanking(value) && key === body.order[0]) ||
    (value.kind === "property" && !isGrouped && !body.distinct) ||
    (isGrouped && isGroupsMetaField(value, body, scope)) ||
    body.items.some((item) => printExpression(item.value) === printExpression(value));
  if (!isKnown)
    fail(
      "T42",
      key,
      "An order key must be a returned value, an alias, or a ranking that is the first order key.",
    );
  if (!hasFeature(scope.release, "rankingRules") || value.kind !== "call" || !isRanking(value))
    return;
  if (key.direction === "asc")
    fail("T54", key, `${value.name} cannot be ordered "asc". The best matches always come first.`);
  const [first = "", second = ""] = value.operands.map(rankedVariable);
  if (value.name === "rrf" && first !== second && reachedFrom([first], body.clauses).has(second))
    fail("T59", key, "rrf cannot combine the rankings of two connected variables.");
}

function checkRankings({ items, order, limit }: ReadBody, { release }: QueryScope): void {
  const aliased = (value: Expression): Expression =>
    (value.kind === "name" && items.findLast(({ alias }) => alias?.text === value.text)?.value) ||
    value;
  const keyCalling = (name: string): OrderKey | undefined =>
    order.find((key) => {
      const value = ungrouped(aliased(ungrouped(key.value)));
      return value.kind === "call" && value.name === name;
    });
  const fused = keyCalling("rrf");
  const nearest = keyCalling("nearest");
  if (fused && !limit) fail("T21", fused, "An order by rrf needs a limit.");
  if (nearest && !limit) fail("T17", nearest, "An order by nearest needs a limit.");
  const alias =
    nearest &&
    !hasFeature(release, "rankingRules") &&
    order.find(({ value }) => value.kind === "name");
  if (alias)
    fail("T18", alias, "A query that orders by nearest cannot use an alias as an order key.");
}

export function checkResults(body: ReadBody, outer: QueryScope): void {
  const scope = { ...outer, isResult: true };
  const keys = new Set<string>();
  for (const item of body.items) {
    checkPart(scope, () => checkItem(item, scope));
    if (hasFeature(scope.release, "columnRules"))
      checkPart(scope, () => checkColumn(item, body, keys, scope));
  }
  for (const { value } of body.order) checkPart(scope, () => markOrdered(readable(value, scope)));
  if (body.order.length > 0) checkRankings(body, scope);
  const isGrouped = body.items.some(({ value }) => findIn(value, isAggregate));
  if (isGrouped) checkGrouping(body, scope);
  if (hasFeature(scope.release, "orderKeyRules"))
    for (const key of body.order) checkOrderKey(key, body, isGrouped, scope);
}
