// Refuses the forms that the grammar accepts but the engine's parser does not, in every release or in the
// chosen release.
import type {
  Call,
  Clause,
  Comparing,
  Expression,
  Literal,
  Mutation,
  ParameterType,
  Query,
} from "../../../../grammar/query/tree.js";
import type { Span } from "../../../../grammar/tokens.js";
import { firstRelease, type Release } from "../../../engine/index.js";
import { counted, didYouMean, quote } from "../../../support/index.js";
import { withKnownEscapes } from "../../parser/strings.js";
import { INTEGER_LIMITS, SCALARS, type ValueType } from "../../schema/value-type.js";
import { QueryFault, syntaxCode } from "../fault.js";
import { hasFeature, type QueryFeature } from "../levels.js";
import { isAggregate, isLiteral, isNow, isRanking, isTextTest } from "../names.js";

type Refuse = (span: Span, message: string) => never;
type Need = (feature: QueryFeature, span: Span, form: string) => void;

/** The minimum and maximum number of operands of each function. */
const ARITIES = new Map<string, readonly [number, number]>(
  Object.entries({
    now: [0, 0],
    count: [1, 1],
    sum: [1, 1],
    avg: [1, 1],
    min: [1, 1],
    max: [1, 1],
    search: [2, 2],
    match_text: [2, 2],
    bm25: [2, 2],
    nearest: [2, 2],
    fuzzy: [2, 3],
    rrf: [2, 3],
  } as const),
);

const PLAIN_OPERATORS = ["=", "!=", "<", "<=", ">", ">="];

export const isPlainComparison = (expression: Expression): expression is Comparing =>
  expression.kind === "compare" && PLAIN_OPERATORS.includes(expression.operator);

function checkCall(call: Call, refuse: Refuse): void {
  const { name, operands } = call;
  const [least, most] =
    ARITIES.get(name) ??
    refuse(
      call,
      `There is no function ${quote(name)}.${didYouMean(name, [...ARITIES.keys(), "date", "datetime"])}`,
    );
  if (operands.length < least || operands.length > most)
    refuse(
      call,
      `${name} takes ${least === most ? counted(least, "operand") : `${least} or ${most} operands`}.`,
    );
  if (call.isDistinct && !isAggregate(call))
    refuse(call, '"distinct" goes in count(…), or after "return".');
  if (name === "nearest" && operands[0]?.kind !== "property")
    refuse(call, "nearest takes a property first, as in nearest($d.vec, $q).");
  const isRanked = (operand: Expression): boolean =>
    isRanking(operand) && (operand as Call).name !== "rrf";
  if (name === "rrf" && !operands.slice(0, 2).every(isRanked))
    refuse(call, "The first two operands of rrf must each be a call of nearest or bm25.");
}

function checkLiteral(literal: Literal, refuse: Refuse): void {
  const { scalar, text } = literal;
  if (scalar === "I64" && text.length > 18 && BigInt(text) > INTEGER_LIMITS.I64[1])
    refuse(literal, "This integer does not fit I64.");
  if (text.includes("\\") && withKnownEscapes(text) !== text)
    refuse(
      literal,
      String.raw`This string has an unknown escape. The escapes are \", \\, \n, \r and \t.`,
    );
}

function formChecker(refuse: Refuse, need: Need): (query: Query) => void {
  function operand(expression: Expression): void {
    switch (expression.kind) {
      case "literal":
        return checkLiteral(expression, refuse);
      case "variable":
        return;
      case "name":
      case "property": {
        const name = expression.kind === "property" ? expression.name : expression;
        if (name.text.startsWith("@")) need("metaFields", name, "a meta field");
        return;
      }
      case "call":
        checkCall(expression, refuse);
        if (expression.isDistinct) need("distinct", expression, '"distinct"');
        break;
      case "list":
        for (const item of expression.operands)
          if (!isLiteral(item)) refuse(item, "A list can hold only literals.");
        break;
      default:
        need("booleanExpressions", expression, "this kind of expression");
    }
    expression.operands.forEach(operand);
  }

  function value(expression: Expression): void {
    if (!isLiteral(expression) && expression.kind !== "variable" && !isNow(expression))
      need("booleanExpressions", expression, "an expression as a value");
    operand(expression);
  }

  function clause(one: Clause): void {
    if (one.kind === "binding") {
      if (one.type.text.startsWith("@")) need("builtInTypes", one.type, "a built-in type");
      for (const property of one.properties) value(property.value);
    } else if (one.kind === "traversal") {
      const { edges, isGrouped } = one.selector;
      if (edges.length !== 1 || isGrouped || /^(not$|")/.test(edges[0]?.text ?? ""))
        need("edgeSelectors", one.selector, "this way of selecting edges");
      if (isGrouped && edges.length === 1)
        refuse(
          one.selector,
          "Parentheses are for two or more edges. Write a single edge without them.",
        );
    } else if (one.kind === "block") {
      if (one.name !== "not") need("blocks", one, `${one.name} blocks`);
      for (const part of [one.argument, one.bound]) if (part) operand(part);
      one.clauses.forEach(clause);
    } else if (one.kind === "compare" && one.operator !== "in") {
      one.operands.forEach(operand);
    } else {
      if (!isTextTest(one)) need("booleanExpressions", one, "a filter that is not a comparison");
      operand(one);
    }
  }

  function mutation({ type, assignments, where }: Mutation): void {
    if (type.text.startsWith("@")) need("builtInTypes", type, "a built-in type");
    for (const assignment of assignments) value(assignment.value);
    if (where && isPlainComparison(where) && where.operands[0].kind === "name") {
      operand(where.operands[0]);
      value(where.operands[1]);
    } else if (where) {
      need(
        "booleanExpressions",
        where,
        'a "where" that is not one comparison of a property with a value',
      );
      operand(where);
    }
  }

  return ({ annotations, landing, parameters, read, mutations }) => {
    const [first, second, third] = annotations;
    const repeat = first?.text === second?.text ? second : third;
    if (repeat) refuse(repeat, `${repeat.text} is given twice.`);
    if (landing) need("unattachedWrites", landing, '"as" after the parameters');
    for (const { type } of parameters)
      if (!parameterType(type)) refuse(type, unknownParameterType(type));
    mutations.forEach(mutation);
    if (!read) return;
    if (read.distinct) need("distinct", read.distinct, '"distinct"');
    read.clauses.forEach(clause);
    for (const item of read.items) operand(item.value);
    for (const key of read.order) {
      operand(key.value);
      if (key.direction && key.value.kind === "call" && key.value.name === "nearest")
        refuse(
          key,
          'nearest cannot be ordered "asc" or "desc". The nearest matches always come first.',
        );
    }
  };
}

export function parameterType({ name, isList, dimension }: ParameterType): ValueType | undefined {
  if (name.text === "Vector" && dimension)
    return { scalar: "Vector", list: false, dimension: Number(dimension.text) };
  const scalar = dimension ? undefined : SCALARS.find((known) => known === name.text);
  return scalar && { scalar, list: isList };
}

const unknownParameterType = ({ name }: ParameterType): string =>
  `A parameter's type must be a scalar, a list of scalars, or a vector such as Vector(1536).${didYouMean(name.text, SCALARS)}`;

export function checkForms(queries: readonly Query[], release: Release): void {
  const refuse: Refuse = (span, message) => {
    throw new QueryFault(syntaxCode(release), span, message);
  };
  const need: Need = (feature, span, form) => {
    if (!hasFeature(release, feature))
      refuse(
        span,
        `Engine ${release.name} does not support ${form}. You need engine ${firstRelease((later) => hasFeature(later, feature))} or later.`,
      );
  };
  queries.forEach(formChecker(refuse, need));
}
