// The types of calls: aggregates, text tests and rankings.
import type { Call, Expression, PropertyAccess } from "../../../../grammar/query/tree.js";
import type { Span } from "../../../../grammar/tokens.js";
import { quote } from "../../../support/index.js";
import { entityOf, type TypeDef } from "../../schema/model.js";
import { isInteger, isNumeric, isTemporal, type Scalar } from "../../schema/value-type.js";
import { hasFeature } from "../levels.js";
import { isAggregate, isNow } from "../names.js";
import type { PropertyUse, Typed } from "../uses.js";
import { isBuiltIn } from "./built-in-types.js";
import { readable, typeOfExpression } from "./expressions.js";
import { vectorLength } from "./literals.js";
import {
  describeType,
  fail,
  FLAG,
  isScalar,
  markOrdered,
  plain,
  typedOf,
  useProperty,
  type QueryScope,
} from "./scope.js";

function aggregateType(call: Call, scope: QueryScope): Typed {
  const { name, isDistinct } = call;
  const operand = readable(call.operands[0] as Expression, scope);
  if (isDistinct && name !== "count") fail("T57", call, `Only count takes "distinct".`);
  return { ...aggregated(name, operand, call, scope), isAggregate: true };
}

export function aggregated(
  name: string,
  operand: Typed,
  span: Span,
  { release }: QueryScope,
): Typed {
  const { type, node } = operand;
  const isStrict = hasFeature(release, "aggregateRules");
  if (isStrict && type && operand.isAggregate)
    fail("T8", span, `${name} cannot take an aggregate.`);
  if (name === "count") return plain("I64");
  const isOrdered = name === "min" || name === "max";
  const takes = (scalar: Scalar): boolean =>
    isNumeric(scalar) ||
    (isOrdered && (scalar === "String" || (isStrict && (scalar === "Bool" || isTemporal(scalar)))));
  const isRefused =
    type && !operand.isAggregate
      ? type.list || !takes(type.scalar)
      : node !== undefined && isStrict;
  if (isRefused) fail("T8", span, `${name} cannot take ${describeType(operand)}.`);
  if (isOrdered) markOrdered(operand);
  return isOrdered ? operand : plain("F64");
}

function refuseUnsearchable(field: Expression, name: string, { variables }: QueryScope): void {
  const bound = field.kind === "property" ? variables.get(field.variable.text) : undefined;
  if (bound?.edges) fail("T23", field, `${name} cannot search an edge's property.`);
  if (bound?.node && isBuiltIn(bound.node.name))
    fail("T23", field, `${name} cannot search a built-in type.`);
}

function checkInteger(operand: Expression | undefined, code: string, scope: QueryScope): void {
  const given = operand && typeOfExpression(operand, scope);
  if (
    given &&
    !given.isOpaque &&
    !(given.type && !given.type.list && !given.isAggregate && isInteger(given.type.scalar))
  )
    fail(code, operand, `This value must be an integer, but it is ${describeType(given)}.`);
}

export const hasTextIndex = ({ type, property }: Pick<PropertyUse, "type" | "property">): boolean =>
  !property.type.values &&
  type.constraints.some(
    ({ kind, members }) =>
      (kind === "index" || kind === "key") && members.length === 1 && members[0] === property.name,
  );

function textSearchType(call: Call, scope: QueryScope): Typed {
  const [field, text, edits] = call.operands as [Expression, Expression, Expression?];
  const code = call.name === "search" || call.name === "fuzzy" ? "T19" : "T20";
  refuseUnsearchable(field, call.name, scope);
  const [use] = [field, text].flatMap((operand) => {
    const given = typeOfExpression(operand, scope);
    if (!isScalar(given, "String"))
      fail(code, operand, `${call.name} takes a String, but this value is ${describeType(given)}.`);
    return operand === field ? (given.uses ?? []) : [];
  });
  if (use) use.isSearched = true;
  checkInteger(edits, code, scope);
  if (use && hasFeature(scope.release, "searchNeedsIndex") && !hasTextIndex(use))
    fail(
      "T27",
      field,
      `${call.name} cannot search ${use.type.name}.${use.property.name}. It needs a String property, not an enum, with a single-property @index or @key.`,
      [entityOf(use.type, use.property.name), entityOf(use.type)],
    );
  return call.name === "bm25" ? plain("F64") : FLAG;
}

function nearestType(call: Call, scope: QueryScope): Typed {
  const [field, value] = call.operands as [PropertyAccess, Expression];
  refuseUnsearchable(field, call.name, scope);
  const { node } =
    scope.variables.get(field.variable.text) ??
    fail("T15", field.variable, `${field.variable.text} is not bound.`);
  const use = useProperty(node as TypeDef, field.name, "T15", scope);
  const { dimension } = use.property.type;
  if (dimension === undefined)
    fail(
      "T15",
      field,
      `nearest needs a vector, but ${quote(field.name.text)} is ${describeType(typedOf(use))}.`,
    );
  const given = typeOfExpression(value, scope);
  if (isScalar(given, "String")) use.role = "nearest-text";
  else if ((vectorLength(given) ?? given.type?.dimension) !== dimension)
    fail(
      "T15",
      call,
      `${quote(field.name.text)} is Vector(${dimension}), so nearest needs a Vector(${dimension}) or a String, but this value is ${describeType(given)}.`,
    );
  return plain("F64");
}

function fusionType(call: Call, scope: QueryScope): Typed {
  const [first, second, constant] = call.operands as [Expression, Expression, Expression?];
  for (const ranking of [first, second]) typeOfExpression(ranking, scope);
  checkInteger(constant, "T21", scope);
  if (constant?.kind === "literal" && Number(constant.text) === 0)
    fail("T21", constant, "The constant of rrf must be above 0.");
  return plain("F64");
}

export function typeOfCall(call: Call, scope: QueryScope): Typed {
  if (isNow(call)) return plain("DateTime");
  if (scope.target) fail("T44", call, `A "where" cannot call any function except now().`);
  if (isAggregate(call)) return aggregateType(call, scope);
  if (call.name === "nearest") return nearestType(call, scope);
  return call.name === "rrf" ? fusionType(call, scope) : textSearchType(call, scope);
}
