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
} from "./migration/cluster.js";
export { describeStepsOf, savedStepsNotice, withoutLackingSteps } from "./data-steps.js";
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
export type { MigrationFacts } from "./migration/facts.js";
export { previewText, type MigrationPreview, type RunPreview } from "./migration/preview.js";
export {
  migrationText,
  migrationToJson,
  nothingToDo,
  type MigrationSummary,
} from "./migration/summary.js";
export {
  dropSteps,
  migrationApprovalSteps,
  nextOf,
  planAgainStep,
  renameSteps,
  unreadableSteps,
} from "./next-step.js";
export {
  CLASS_COLORS,
  describeCounts,
  describeEvidence,
  describeForcing,
  describeRebuildApproval,
  describeRefusal,
  engineAnswer,
  HOW_TO_SET_RELEASE,
  POLICIES,
  sideEffectsOf,
  signOf,
  TITLES,
  unreadableNotice,
} from "./phrases.js";
export { describeQueriesOf, placeOfQuery, queryGroups } from "./queries.js";
export { isByHand, rehearsalStep, transformStep, withReplacements } from "./rehearsal-step.js";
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
export { initText, initToJson, type InitSummary } from "./init.js";
export { projectTemplate, type ProjectChoices } from "./project-template.js";
export {
  isBehind,
  statusFailure,
  statusText,
  statusToJson,
  type EnvironmentStatus,
} from "./status.js";
export { gateText } from "./text/gate.js";
export { graphsText } from "./text/graphs.js";
export { hang, shortenPath, showLocation, type Colors } from "./text/layout.js";
export { planText } from "./text/plan.js";
export { rewriteText, violationsText } from "./text/rewrite.js";
export { byHandLines, dataStepLines, outlookLines } from "./text/route.js";
export { ruleListText, ruleText } from "./text/rules.js";
export { nextLines, nextStepText, proseLines, stepLines, type StepLine } from "./text/steps.js";
export { transformTemplate } from "./transform-template.js";
