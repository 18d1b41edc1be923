// Reads and checks schemas.
export { stringValue } from "./parser/strings.js";
export { compilePattern, patternProblem } from "./pattern.js";
export { hasTextIndex } from "./query/check/calls.js";
export { catalogOf, endNode } from "./query/check/catalog.js";
export { literalsIn } from "./query/check/literals.js";
export { checkQuery, resolveNames, type CheckedQuery } from "./query/check/query.js";
export { resultKey } from "./query/check/results.js";
export { QueryFault } from "./query/fault.js";
export { hasFeature } from "./query/levels.js";
export { lintQueries } from "./query/lint.js";
export {
  findIn,
  isAggregate,
  isNow,
  isRanking,
  isTextTest,
  operandsOf,
  printExpression,
  traversalName,
  ungrouped,
} from "./query/names.js";
export { parameterType } from "./query/syntax/forms.js";
export { encodingFault, parseQueries, type QueryFile } from "./query/syntax/parse.js";
export { spellsName, type PropertyUse, type TypeUse, type Use } from "./query/uses.js";
export { nameSpanOf } from "./schema/checks/scope.js";
export { isOlderSystemColumn } from "./schema/checks/system-fields.js";
export { compile, hasErrors, isReadable } from "./schema/compile.js";
export {
  admitsCount,
  boundsContain,
  cardinalityContains,
  enumContains,
  intersect,
  numbersContain,
} from "./schema/containment.js";
export {
  allTypes,
  DST,
  entityName,
  entityOf,
  isInKey,
  keyOf,
  SRC,
  TYPE_KINDS,
  type Annotations,
  type Cardinality,
  type Constraint,
  type Hint,
  type MarkKind,
  type Property,
  type Schema,
  type TypeDef,
  type TypeKind,
} from "./schema/model.js";
export {
  printCardinality,
  printConstraint,
  printEmbed,
  printEndpoints,
  printHint,
  printMetadata,
  printPropertyType,
  printStructure,
  printValueType,
} from "./schema/print.js";
export { respell } from "./schema/respell.js";
export { asStored } from "./schema/stored-bounds.js";
export {
  INTEGER_LIMITS,
  isInteger,
  isNumeric,
  isTemporal,
  type Integer,
  type Scalar,
  type ValueType,
} from "./schema/value-type.js";
