// Rewrites a read query so that two of its answers can be compared. The rewritten query returns its order
// keys too, which shows the ties. It has a higher limit, which shows the rows among which the real limit
// chooses. It has one fixed time for now(), and it takes a vector wherever the engine would embed a text.
import type { Call, Clause, Expression, Parameter, ReadBody } from "../../../grammar/query/tree.js";
import type { Span } from "../../../grammar/tokens.js";
import {
  findIn,
  isAggregate,
  isNow,
  isRanking,
  operandsOf,
  printExpression,
  ungrouped,
} from "../../language/index.js";
import { replace, type Edit } from "../../support/index.js";
import type { Comparison } from "../changes/compare.js";
import { editedSlice, validQuery, type Side, type ValidQuery } from "../impact/translate.js";
import { useAt } from "./columns.js";

/** Every text that a rehearsal runs has one query, with this name. */
export const REPLAY_NAME = "replay";

/** An answer is read up to this many rows. */
export const MOST_ROWS = 10_000;
/** The limit is lower for rows that hold a vector, because they are large. */
export const MOST_VECTOR_ROWS = 200;

/** How an answer is ordered, which shows the rows that may be tied. */
export type Ordering = Readonly<
  /** Two rows may be tied if these columns are equal. With no column, all rows are. */
  | { by: "columns"; columns: readonly { readonly index: number; readonly isSum: boolean }[] }
  /**
   * The column holds each row's vector, and `origin` is the vector searched for, or the name of its
   * parameter.
   */
  | { by: "distance"; column: number; origin: string | readonly number[] }
  /** Not every release can return a score, so ties cannot be seen. */
  | { by: "score" }
>;

export interface ComparableQuery extends ValidQuery {
  /** How many columns the user's query returns. Any others hold order keys. */
  readonly width: number;
  /** The user's own limit. */
  readonly limit: number;
  /** An answer with more rows than this is cut off. */
  readonly mostRows: number;
  readonly ordering: Ordering;
  /** True if the query returns only aggregates, so it gives one row even if nothing matches. */
  readonly isTotal: boolean;
}

export const partsOf = (expression: Expression): Expression[] => [
  expression,
  ...operandsOf(expression).flatMap(partsOf),
];

export function expressionsIn(clause: Clause): Expression[] {
  if (clause.kind === "binding") return clause.properties.flatMap(({ value }) => partsOf(value));
  if (clause.kind === "traversal") return [];
  if (clause.kind !== "block") return partsOf(clause);
  const own = [clause.argument, clause.bound].flatMap((one) => (one ? partsOf(one) : []));
  return [...own, ...clause.clauses.flatMap(expressionsIn)];
}

const expressionsOf = ({ clauses, items, order }: ReadBody): Expression[] => [
  ...clauses.flatMap(expressionsIn),
  ...[...items, ...order].flatMap(({ value }) => partsOf(value)),
];

const isNearest = (expression: Expression): expression is Call =>
  expression.kind === "call" && expression.name === "nearest";

function literalVector({ operands: [, value] }: Call): number[] | undefined {
  const list = value && ungrouped(value);
  return list?.kind === "list"
    ? list.operands.map((one) => Number(printExpression(one)))
    : undefined;
}

/** The parameter that takes the place of a `nearest`'s second operand. Equal calls share one. */
function vectorParameters(
  { query, uses }: ValidQuery,
  calls: readonly Call[],
): Map<Call, string[]> {
  const distinct = [...new Set(calls.map(printExpression))];
  return new Map(
    calls.map((call) => {
      const [field, value] = call.operands as [Expression, Expression];
      const use = field.kind === "property" ? useAt(uses, field.name) : undefined;
      const own = query.parameters.find(
        ({ variable, type }) => variable.text === printExpression(value) && type.dimension,
      );
      const name =
        own?.variable.text ?? `$replay_vector_${distinct.indexOf(printExpression(call))}`;
      return [call, [name, `Vector(${use?.property?.type.dimension ?? 0})`]];
    }),
  );
}

/** The column of each order key, and the expressions that must be returned for that. */
function orderingOf(
  { items, order, distinct }: ReadBody,
  vectors: ReadonlyMap<Call, readonly string[]>,
): { readonly ordering: Ordering; readonly hidden: readonly Expression[] } {
  const isGrouped = distinct !== null || items.some(({ value }) => findIn(value, isAggregate));
  const keys = order.map(({ value }) => {
    const name = printExpression(value);
    return ungrouped(items.findLast(({ alias }) => alias?.text === name)?.value ?? value);
  });
  const [first] = keys;
  if (first && isNearest(first) && !isGrouped) {
    const [origin = literalVector(first) ?? []] = vectors.get(first) ?? [];
    const ordering = { by: "distance", column: items.length, origin } as const;
    return { ordering, hidden: first.operands.slice(0, 1) };
  }
  if (first && isRanking(first)) return { ordering: { by: "score" }, hidden: [] };
  const hidden: Expression[] = [];
  const columns = keys.flatMap((key) => {
    const index = items.findIndex(({ value }) => printExpression(value) === printExpression(key));
    const isSum = key.kind === "call" && (key.name === "sum" || key.name === "avg");
    if (index >= 0) return { index, isSum };
    // Adding a column to a grouped query would change its groups.
    if (key.kind !== "property" || isGrouped) return [];
    return { index: items.length + hidden.push(key) - 1, isSum };
  });
  return { ordering: { by: "columns", columns }, hidden };
}

export interface QueryParts {
  readonly parameters: readonly string[];
  readonly clauses: readonly string[];
  readonly isDistinct?: boolean;
  readonly items: readonly string[];
  readonly order: readonly string[];
  readonly limit: number;
}

/** Prints a query. A part may hold a line comment, so each part gets a line of its own. */
export const printQuery = (parts: QueryParts): string =>
  [
    `query ${REPLAY_NAME}(${parts.parameters.join(", ")}) {`,
    `match {\n${parts.clauses.join("\n")}\n}`,
    `return ${parts.isDistinct ? "distinct " : ""}{\n${parts.items.join(",\n")}\n}`,
    ...(parts.order.length > 0 ? [`order {\n${parts.order.join(",\n")}\n}`] : []),
    `limit ${parts.limit}\n}\n`,
  ].join("\n");

const printParameter = ({ variable, type, nullable }: Parameter, text: string): string =>
  `${variable.text}: ${text.slice(type.start, type.end)}${nullable ? "?" : ""}`;

/**
 * Rewrites a query for comparison. `now` is a time such as `2024-05-01T10:00:00Z`. Returns undefined for a
 * mutation, or if the rewritten query would be invalid.
 */
export function comparableQuery(
  given: ValidQuery,
  side: Side,
  comparison: Comparison,
  now: string,
): ComparableQuery | undefined {
  const { text, query } = given;
  const { read } = query;
  if (!read) return undefined;
  const expressions = expressionsOf(read);
  const vectors = vectorParameters(
    given,
    expressions.filter(isNearest).filter((call) => !literalVector(call)),
  );
  const replaced = new Map(
    Array.from(vectors, ([call, [name = ""]]) => [ungrouped(call.operands[1] ?? call), name]),
  );
  const edits: Edit[] = [
    ...expressions.filter(isNow).map((call) => replace(call, `datetime("${now}")`)),
    ...Array.from(replaced, ([operand, name]) => replace(operand, name)),
  ];
  const print = (span: Span): string => editedSlice(text, span, edits);
  const isStillUsed = ({ variable }: Parameter): boolean =>
    expressions.some((one) => !replaced.has(one) && printExpression(one) === variable.text);
  const { ordering, hidden } = orderingOf(read, vectors);
  const mostRows = ordering.by === "distance" ? MOST_VECTOR_ROWS : MOST_ROWS;
  const parameters = new Map([
    ...Array.from(vectors.values(), ([name, type]) => [name, `${name}: ${type}`] as const),
    ...query.parameters
      .filter(isStillUsed)
      .map((one) => [one.variable.text, printParameter(one, text)] as const),
  ]);
  const rewritten = printQuery({
    parameters: [...parameters.values()],
    clauses: read.clauses.map(print),
    isDistinct: read.distinct !== null,
    items: [
      ...read.items.map(print),
      ...hidden.map((key, index) => `${print(key)} as replay_order_${index}`),
    ],
    order: read.order.map(print),
    limit: mostRows + 1,
  });
  const valid = validQuery(rewritten, side, comparison);
  return (
    valid && {
      ...valid,
      width: read.items.length,
      limit: read.limit ? Number(read.limit.text) : Infinity,
      mostRows,
      ordering,
      isTotal: read.items.every(({ value }) => findIn(value, isAggregate)),
    }
  );
}
