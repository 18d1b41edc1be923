// Finds the type of an expression, or fails with the error that the engine would give.
import type { Comparing, Expression } from "../../../../grammar/query/tree.js";
import type { Span, Word } from "../../../../grammar/tokens.js";
import { clip, didYouMean, quote } from "../../../support/index.js";
import { stringValue } from "../../parser/strings.js";
import { printValueType } from "../../schema/print.js";
import type { ValueType } from "../../schema/value-type.js";
import { NO_CODE } from "../fault.js";
import { hasFeature } from "../levels.js";
import { findIn, isNow, operandsOf, ungrouped } from "../names.js";
import { isPlainComparison } from "../syntax/forms.js";
import type { Typed } from "../uses.js";
import { typeOfCall } from "./calls.js";
import { typeOfBareProperty, typeOfProperty } from "./fields.js";
import { checkLiteralFits, isEmptyList, literalsIn, typeOfLiteral } from "./literals.js";
import {
  checkPart,
  describeType,
  fail,
  FLAG,
  isScalar,
  itemOf,
  mark,
  markOrdered,
  typesFit,
  type QueryScope,
} from "./scope.js";

function typeOfVariable(variable: Word, scope: QueryScope): Typed {
  const parameter = scope.parameters.get(variable.text);
  if (parameter) return parameter;
  const bound = scope.variables.get(variable.text);
  const near = didYouMean(
    variable.text,
    bound ? [] : [...scope.parameters.keys(), ...scope.variables.keys()],
  );
  if (scope.target)
    fail("T14", variable, `${variable.text} is not a parameter of this query.${near}`);
  if (!bound)
    fail(NO_CODE, variable, `${variable.text} is neither a parameter nor bound here.${near}`);
  if (bound.edges)
    fail("T23", variable, `${variable.text} is an edge. Name one of its properties.`);
  return { node: bound.node };
}

function mayCompare(operator: string, left: ValueType, right: ValueType): boolean {
  const isText = ({ scalar, list }: ValueType): boolean => scalar === "String" && !list;
  const isMember = (item: ValueType, list: ValueType): boolean =>
    list.list && typesFit(item, itemOf(list));
  if ([left, right].some(({ scalar }) => scalar === "Blob" || scalar === "Vector")) return false;
  if (operator === "starts_with") return isText(left) && isText(right);
  if (operator === "contains") return (isText(left) && isText(right)) || isMember(right, left);
  return operator === "in" ? isMember(left, right) : !left.list && typesFit(left, right);
}

/**
 * Records edge names in strings that are compared with `@type`. The engine never checks these strings, but
 * a rename must update them.
 */
function noteEdgeLiterals({ edges }: Typed, other: Typed, { catalog, uses }: QueryScope): void {
  for (const literal of edges ? literalsIn(other) : []) {
    const type = literal.scalar === "String" ? catalog.edge(stringValue(literal.text)) : undefined;
    if (type) uses.push({ role: "edge-literal", span: literal, type });
  }
}

function checkComparison(comparison: Comparing, scope: QueryScope): Typed {
  const { operator, operands } = comparison;
  const left = typeOfExpression(operands[0], scope);
  const right = typeOfExpression(operands[1], scope);
  const first = ungrouped(operands[0]);
  if (scope.target && first.kind === "name" && left.type && isPlainComparison(comparison)) {
    checkValueFits(right, left.type, first.text, comparison);
  } else if (!left.isOpaque && !right.isOpaque) {
    const hasAggregate =
      (left.isAggregate ?? right.isAggregate) &&
      !(scope.isResult && hasFeature(scope.release, "testsOfAggregates"));
    const [item, list] = operator === "in" ? [left, right] : [right, left];
    const fitsAll =
      (operator === "in" || operator === "contains") &&
      isEmptyList(list) &&
      item.type?.list === false &&
      hasFeature(scope.release, "booleanExpressions");
    if (
      hasAggregate ||
      !left.type ||
      !right.type ||
      !(fitsAll || mayCompare(operator, left.type, right.type))
    )
      fail(
        "T7",
        comparison,
        `${quote(operator)} cannot take ${describeType(left)} and ${describeType(right)}.`,
      );
  }
  mark(left, operator === "contains" ? "contains" : "compared", right);
  mark(right, "compared", left);
  if (/^[<>]/.test(operator)) [left, right].forEach(markOrdered);
  if (operator === "=" || operator === "!=" || operator === "in") {
    noteEdgeLiterals(left, right, scope);
    noteEdgeLiterals(right, left, scope);
  }
  return FLAG;
}

/** Checks a value that is assigned to a property, or that a binding or a `where` compares with a property. */
export function checkValueFits(given: Typed, wanted: ValueType, name: string, span: Span): void {
  if (given.literal) return checkLiteralFits(given, wanted, name, span);
  const isBlobText = wanted.scalar === "Blob" && isScalar(given, "String");
  if (!isBlobText && !(given.type && typesFit(given.type, wanted)))
    fail(
      "T7",
      span,
      `${quote(name)} is ${clip(printValueType(wanted), 60)}, but this value is ${describeType(given)}.`,
    );
}

export function checkCondition(condition: Expression, scope: QueryScope): void {
  const given = typeOfExpression(condition, scope);
  if (!isScalar(given, "Bool"))
    fail("T41", condition, `A condition must be a Bool, but this value is ${describeType(given)}.`);
  mark(given, "compared");
}

export function typeOfExpression(expression: Expression, scope: QueryScope): Typed {
  scope.visited?.add(expression);
  const typed = checkPart(scope, () => typeByKind(expression, scope));
  if (typed) return typed;
  // The check may have failed before it reached some operands. Their names must still be resolved.
  for (const operand of operandsOf(expression))
    if (!scope.visited?.has(operand)) typeOfExpression(operand, scope);
  return { isOpaque: true };
}

function typeByKind(expression: Expression, scope: QueryScope): Typed {
  switch (expression.kind) {
    case "literal":
    case "list":
      return typeOfLiteral(expression, scope);
    case "property":
      return typeOfProperty(expression, scope);
    case "variable":
      return typeOfVariable(expression, scope);
    case "name":
      if (scope.target) return typeOfBareProperty(expression, scope.target, scope);
      return scope.aliases.get(expression.text) ?? { isAggregate: true };
    case "call":
      return typeOfCall(expression, scope);
    case "compare":
      return checkComparison(expression, scope);
    case "group":
      return typeOfExpression(ungrouped(expression), scope);
    case "null-test": {
      const operand = typeOfExpression(expression.operands[0] as Expression, {
        ...scope,
        isNullTest: true,
      });
      if (operand.node) fail("T7", expression, `"is null" cannot take ${describeType(operand)}.`);
      return FLAG;
    }
    case "and":
    case "or":
    case "not":
      for (const operand of expression.operands) checkCondition(operand, scope);
      return FLAG;
  }
}

/** The type of an expression that is returned, ordered by or aggregated. Fails for a blob. */
export function readable(expression: Expression, scope: QueryScope): Typed {
  const given = typeOfExpression(expression, scope);
  if (given.type?.scalar === "Blob")
    fail("T24", expression, "This is a blob, which a query cannot read.");
  return given;
}

/** A value in a binding or an assignment is made of literals, parameters and `now()`. */
export function typeOfValue(
  value: Expression,
  undeclaredCode: string | undefined,
  scope: QueryScope,
): Typed {
  findIn(value, (part) => {
    if (part.kind === "call" && !isNow(part))
      fail(
        "T44",
        part,
        "A value in a binding or an assignment cannot call any function except now().",
      );
    if (part.kind === "name" || part.kind === "property")
      fail("T45", part, "A value in a binding or an assignment cannot read a property.");
    if (
      part.kind === "variable" &&
      undeclaredCode !== undefined &&
      !scope.parameters.has(part.text)
    )
      fail(
        undeclaredCode,
        part,
        `${part.text} is not a parameter of this query.${didYouMean(part.text, scope.parameters.keys())}`,
      );
    return false;
  });
  const inner = ungrouped(value);
  return inner.kind === "variable"
    ? (scope.parameters.get(inner.text) ?? { isOpaque: true })
    : typeOfExpression(inner, scope);
}
