// Checks the clauses of a match, in order.
import type {
  Assignment,
  Binding,
  Block,
  Clause,
  Expression,
} from "../../../../grammar/query/tree.js";
import type { Word } from "../../../../grammar/tokens.js";
import { didYouMean, quote } from "../../../support/index.js";
import type { TypeDef } from "../../schema/model.js";
import { NO_CODE } from "../fault.js";
import { hasFeature } from "../levels.js";
import {
  ANONYMOUS,
  findIn,
  isLiteral,
  isNow,
  isTextTest,
  operandsOf,
  printExpression,
  ungrouped,
} from "../names.js";
import { builtInTypes, isBuiltIn } from "./built-in-types.js";
import { aggregated } from "./calls.js";
import {
  checkCondition,
  checkValueFits,
  readable,
  typeOfExpression,
  typeOfValue,
} from "./expressions.js";
import {
  checkPart,
  describeType,
  fail,
  itemOf,
  typesFit,
  useProperty,
  type QueryScope,
} from "./scope.js";
import { checkTraversal, reachedFrom, type Declared } from "./traversals.js";

function boundType({ type }: Binding, { catalog }: QueryScope): TypeDef {
  const { types } = catalog.schema;
  const known = isBuiltIn(type.text) ? builtInTypes() : types.node;
  const node = catalog.node(type.text) ?? known.get(type.text);
  if (node) return node;
  const other = types.interface.has(type.text)
    ? "an interface"
    : types.edge.has(type.text) && "an edge";
  return fail(
    "T1",
    type,
    other
      ? `${quote(type.text)} is ${other}, and a binding needs a node type.`
      : `There is no node type ${quote(type.text)}.${didYouMean(type.text, known.keys())}`,
  );
}

function checkMatchedValue(node: TypeDef, matched: Assignment, scope: QueryScope): void {
  const { name, value } = matched;
  const use = useProperty(node, name, "T2", scope);
  const { type } = use.property;
  if (type.scalar === "Blob")
    fail("T3", matched, `${quote(name.text)} is a blob, which a binding cannot match.`);
  const given = typeOfValue(
    value,
    hasFeature(scope.release, "declaredParameters") ? "T3" : undefined,
    scope,
  );
  // For a list property, a binding tests whether the list contains the value.
  const wanted = type.list && !isNow(ungrouped(value)) ? itemOf(type) : type;
  if (!given.isOpaque) checkValueFits(given, wanted, name.text, matched);
  use.role = "contains";
  use.other = given;
}

/** All bindings of `$_` refer to the same node, but each `$_` in a traversal is a new node. */
const ANONYMOUS_BINDING = "the binding of $_";

function checkBinding(binding: Binding, scope: QueryScope): void {
  const { variable } = binding;
  const node = boundType(binding, scope);
  scope.uses.push({ role: "binding", span: binding.type, type: node });
  for (const matched of binding.properties)
    checkPart(scope, () => checkMatchedValue(node, matched, scope));
  const isApart = variable.text === ANONYMOUS && hasFeature(scope.release, "anchoredTraversals");
  const name = isApart ? ANONYMOUS_BINDING : variable.text;
  const earlier = scope.variables.get(name);
  if (earlier?.edges) fail("T23", variable, `${variable.text} is already bound to an edge.`);
  if (earlier && earlier.node !== node)
    fail(
      hasFeature(scope.release, "moreErrorCodes") ? "T50" : NO_CODE,
      binding,
      `${variable.text} is already ${describeType({ node: earlier.node })}.`,
    );
  scope.variables.set(name, { node, isDeclared: true });
}

function variablesOf(clause: Clause): Word[] {
  if (clause.kind === "binding") return [clause.variable];
  if (clause.kind === "traversal")
    return [clause.from, clause.to, ...(clause.edgeVariable ? [clause.edgeVariable] : [])];
  if (clause.kind === "block") return [];
  if (clause.kind === "property") return [clause.variable];
  return clause.kind === "variable" ? [clause] : operandsOf(clause).flatMap(variablesOf);
}

function checkBound(
  { name, argument, bound, ...span }: Block,
  inner: QueryScope,
  outer: QueryScope,
): void {
  if (!bound) return;
  if (!argument && name !== "count")
    fail("T40", span, `This ${name} block needs an argument, as in ${name}($e.fee) { … }.`);
  const result = aggregated(
    name,
    argument ? readable(argument, inner) : {},
    argument ?? span,
    inner,
  );
  const limit = ungrouped(bound);
  const isConstant =
    isLiteral(limit) ||
    isNow(limit) ||
    (limit.kind === "variable" && outer.parameters.has(limit.text));
  if (!isConstant)
    fail("T40", bound, "A block can only be compared with a literal, a parameter or now().");
  const given = typeOfExpression(bound, outer);
  if (result.type && !(given.type && typesFit(result.type, given.type)))
    fail(
      "T40",
      span,
      `This block gives ${describeType(result)}, but is compared with ${describeType(given)}.`,
    );
}

function checkBlock(block: Block, scope: QueryScope): void {
  const inner = { ...scope, variables: new Map(scope.variables) };
  checkClauses(block.clauses, inner);
  if (!block.clauses.flatMap(variablesOf).some(({ text }) => scope.variables.has(text)))
    fail(
      block.name === "not" ? "T9" : "T39",
      block,
      "This block must use at least one variable that is bound outside it.",
    );
  checkBound(block, inner, scope);
}

/** A text search narrows the scan, so it cannot be negated or be an operand of `or`. */
function misplacedTextTest(filter: Expression): Expression | undefined {
  const inner = ungrouped(filter);
  if (inner.kind === "and") return inner.operands.map(misplacedTextTest).find(Boolean);
  const isEqualToTrue =
    inner.kind === "compare" &&
    inner.operator === "=" &&
    printExpression(inner.operands[1]) === "true";
  const test = isEqualToTrue ? ungrouped(inner.operands[0]) : inner;
  return isTextTest(test) ? undefined : findIn(inner, isTextTest);
}

function checkFilter(filter: Expression, scope: QueryScope): void {
  checkCondition(filter, scope);
  const misplaced = hasFeature(scope.release, "booleanExpressions") && misplacedTextTest(filter);
  if (misplaced)
    fail(
      "T38",
      misplaced,
      'A text search must be a filter of its own, or be joined to other filters with "and".',
    );
}

const NOTHING_DECLARED: Declared = new Map();

function declaredIn(clauses: readonly Clause[], scope: QueryScope): Declared {
  const declared = new Map<string, TypeDef>();
  for (const clause of clauses) {
    if (clause.kind !== "binding") continue;
    const node = checkPart(scope, () => boundType(clause, scope));
    const { text } = clause.variable;
    if (node && text !== ANONYMOUS && !declared.has(text)) declared.set(text, node);
  }
  return declared;
}

export function checkClauses(clauses: readonly Clause[], scope: QueryScope): void {
  const { release } = scope;
  const hasAnchors = hasFeature(release, "anchoredTraversals");
  // A query that fails here may rely on a later binding, as newer releases allow.
  const declared = hasAnchors || scope.visited ? declaredIn(clauses, scope) : NOTHING_DECLARED;
  const needsAnchor = hasAnchors && clauses.some(({ kind }) => kind === "traversal");
  const anchored = needsAnchor
    ? reachedFrom([...scope.variables.keys(), ...declared.keys()], clauses)
    : undefined;

  function checkClause(clause: Clause): void {
    if (clause.kind === "block") {
      checkBlock(clause, scope);
    } else if (clause.kind === "binding" || clause.kind === "traversal") {
      const internal =
        hasFeature(release, "internalVariables") &&
        variablesOf(clause).find(({ text }) => text.startsWith("$__"));
      if (internal)
        checkPart(scope, () => fail("T49", internal, 'A variable cannot start with "__".'));
      if (clause.kind === "binding") checkBinding(clause, scope);
      else checkTraversal(clause, declared, scope);
      if (
        clause.kind === "traversal" &&
        anchored &&
        !anchored.has(clause.from.text) &&
        !anchored.has(clause.to.text)
      )
        fail(
          "T5",
          clause,
          "This traversal is not connected to any binding. Bind one of its variables to a node type.",
        );
    } else {
      checkFilter(clause, scope);
    }
  }
  for (const clause of clauses) checkPart(scope, () => checkClause(clause));
}
