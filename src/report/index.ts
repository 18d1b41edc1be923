// Plans and results as text, JSON and Markdown.
export {
  changeAnnotations,
  diagnosticAnnotation,
  jobAnnotation,
  proposedLine,
  queryAnnotations,
  workflowCommands,
  type Annotation,
} from "./annotations.js";
export type { Answers, DifferentQuery } from "./answers.js";
export {
  clusterMigrationText,
  clusterMigrationToJson,
  clusterPreviewText,
  asSentences,
  describeResourceChange,
  type ClusterFacts,
  type ClusterPreview,
  type ClusterSummary,
  type SwitchOver,
} from "./cluster-migration.js";
export { describeStepsOf, savedStepsNotice } from "./data-steps.js";
export {
  diagnosticToJson,
  errorToJson,
  FORMAT_VERSION,
  graphsToJson,
  ruleToJson,
  toJson,
  type ChangeDocument,
  type PlanDocument,
  type QueriesDocument,
  type RouteDocument,
} from "./json.js";
export type { MarkdownContext } from "./markdown/context.js";
export { failureMarkdown } from "./markdown/diagnostics.js";
export { MARKDOWN_LIMITS } from "./markdown/fit.js";
export { planMarkdown } from "./markdown/plan.js";
export {
  migrationText,
  migrationToJson,
  nothingToDo,
  previewText,
  type MigrationFacts,
  type MigrationPreview,
  type MigrationSummary,
  type RunPreview,
} from "./migration.js";
export {
  CLASS_COLORS,
  describeCounts,
  describeEvidence,
  describeForcing,
  describeRebuildApproval,
  describeRefusal,
  engineAnswer,
  POLICIES,
  signOf,
  TITLES,
  unreadableNotice,
} from "./phrases.js";
export { describeQueriesOf, placeOfQuery, queryAlert, queryGroups } from "./queries.js";
export { isHalfOfRename, renameRemarks } from "./rename-remarks.js";
export { renameText, renameToJson, type RenameSummary } from "./rename.js";
export {
  describeRejection,
  describeViolation,
  rewriteToJson,
  violationsToJson,
  type LocatedViolation,
  type RewriteSummary,
} from "./rewrite.js";
export type { DiffLine } from "./source-diff/align.js";
export { declarationDiff, type DeclarationDiff } from "./source-diff/declaration.js";
export { unifiedDiff } from "./source-diff/unified.js";
export { markWords } from "./source-diff/words.js";
export {
  countDiagnostics,
  diagnosticsText,
  excerptOf,
  mostSevere,
  positionOf,
} from "./text/diagnostics.js";
export { gateText } from "./text/gate.js";
export { graphsText } from "./text/graphs.js";
export { hang, shortenPath, showLocation, type Colors } from "./text/layout.js";
export { planText, stepLines } from "./text/plan.js";
export { rewriteText, violationsText } from "./text/rewrite.js";
export { dataStepLines, routeLines } from "./text/route.js";
export { ruleListText, ruleText } from "./text/rules.js";
export { transformTemplate } from "./transform-template.js";
