// The forms and rules of the query language, each with the level that it starts at.
import type { Release } from "../../engine/index.js";

const FIRST_LEVEL = {
  metaFields: 1,
  /** A returned node is an object, and no longer its id. */
  nodeObjects: 1,
  columnRules: 1,
  /** `min` and `max` take a `Bool` or a date. No aggregate but `count` takes a node, and none takes an aggregate. */
  aggregateRules: 1,
  checkedLiterals: 1,
  internalVariables: 1,
  branchStatements: 1,

  /** `and`, `or`, `not`, `in`, null tests and brackets, with their reserved words. */
  booleanExpressions: 2,
  blocks: 2,
  /** Alternatives, `*`, quoted edges and `@type`. */
  edgeSelectors: 2,
  /** A traversal needs a binding, which may come after it. */
  anchoredTraversals: 2,
  declaredParameters: 2,
  orderKeyRules: 2,
  /** Syntax errors are told apart, and T50, T52 and T53 have their codes. */
  moreErrorCodes: 2,
  /** `set`, `reset`, `show` and `explain`. */
  settings: 2,

  distinct: 3,
  builtInTypes: 3,
  /** `as commit`, `as unattached branch`, and the `commit` statement. */
  unattachedWrites: 3,
  loadStatements: 3,
  searchNeedsIndex: 3,
  testsOfAggregates: 3,
  /** `rrf` can be returned and an alias can follow `nearest`, but no ranking takes `asc`. */
  rankingRules: 3,
  hopsStayInOneType: 3,

  sizeLimits: 4,

  /** `[]` can be assigned to any list. */
  untypedEmptyList: 5,
} as const;

export type QueryFeature = keyof typeof FIRST_LEVEL;

export const hasFeature = ({ queryLevel }: Release, feature: QueryFeature): boolean =>
  queryLevel >= FIRST_LEVEL[feature];
