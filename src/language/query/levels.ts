// The forms and rules of the query language, each with the level that it starts at.
import type { Release } from "../../engine/index.js";

const FIRST_LEVEL = {
  metaFields: 1,
  /** A returned node is an object, and no longer its id. */
  nodeObjects: 1,
  columnRules: 1,
  /**
   * `min` and `max` accept a `Bool` or a date. Only `count` accepts a node, and no aggregate accepts
   * another aggregate.
   */
  aggregateRules: 1,
  checkedLiterals: 1,
  internalVariables: 1,
  branchStatements: 1,

  /** `and`, `or`, `not`, `in`, null tests and brackets, with their reserved words. */
  booleanExpressions: 2,
  blocks: 2,
  /** A traversal can select edges with `a | b`, `*` or a quoted name, and a query can read `@type`. */
  edgeSelectors: 2,
  /** A traversal needs a binding, which may come after it. */
  anchoredTraversals: 2,
  declaredParameters: 2,
  orderKeyRules: 2,
  /** Different syntax errors get different codes, and the codes T50, T52 and T53 exist. */
  moreErrorCodes: 2,
  /** The `set`, `reset`, `show` and `explain` statements exist. */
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
