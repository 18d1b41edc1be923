// Reads rows, tests changes against them, converts them, and compares the answers of queries.
export { readAnswer, type Answer, type AnswerRow } from "./answers/answer.js";
export { compareAnswers, type AnswerDifference } from "./answers/compare.js";
export { fieldsOf, MOCK_VECTORS, type AnswerContext } from "./answers/fields.js";
export {
  chooseParameters,
  combineParameters,
  parametersJson,
  type Parameters,
} from "./answers/parameters.js";
export { collectEvidence } from "./evidence/collect.js";
export { chainedTransforms } from "./rewrite/chain.js";
export { inTableOrder, unchangedCount, type TypeCount } from "./rewrite/counts.js";
export { rowsToLoad, type LoadMeasure } from "./rewrite/load-file.js";
export type { NewRow } from "./rewrite/new-row.js";
export type { OutputFiles, Scope } from "./rewrite/output.js";
export {
  finerThanStored,
  readOverrides,
  replacementsOf,
  type Replacement,
  type ValueOverrides,
} from "./rewrite/overrides.js";
export type { Write } from "./rewrite/print.js";
export { startRestore, type RestoreCount, type Restorer } from "./rewrite/restore.js";
export { readDeduped, readReversals } from "./rewrite/reversals.js";
export {
  startRewrite,
  type Conversion,
  type Rewrite,
  type RewriteResult,
} from "./rewrite/rewrite.js";
export { toNewRow, type Transform, type Transforms } from "./rewrite/transform.js";
export type { Violation } from "./rewrite/violations.js";
export { idOf } from "./rows/members.js";
export { entityFinder, rowReader, type RowReader } from "./rows/parse.js";
export { acceptedLineOf } from "./rows/restate.js";
export { RowError, type Row } from "./rows/row.js";
export { TableFull } from "./tables/text-list.js";
export { TextSet } from "./tables/text-set.js";
export { showValue } from "./values/text.js";
export { startLedger, type Discrepancy, type Ledger } from "./verify/ledger.js";
