// Judges the differences, and finds the way from one schema to the other.
export { CATALOGUE, isRuleName, RULE_NAMES, type RuleName } from "./changes/catalogue/all.js";
export { NOTHING_TO_DO, type Counted } from "./changes/catalogue/rule.js";
export {
  discardsData,
  handlingOf,
  needsRowsChanged,
  type Approval,
  type Change,
  type Evidence,
  type Policy,
  type RewriteOption,
  type SavedStep,
  type StoredApproval,
} from "./changes/change.js";
export {
  CLASS_MEANINGS,
  CLASSES,
  summarize,
  worstFirst,
  type ChangeClass,
  type Summary,
  type Verdict,
} from "./changes/classes.js";
export { compare, retargetedEdges, type Comparison } from "./changes/compare.js";
export { releasesApplying } from "./changes/examples.js";
export {
  newlyBroken,
  type AffectedQuery,
  type QueryImpact,
  type QuerySource,
  type QuerySources,
  type UncheckedFile,
} from "./impact/impact.js";
export { validQuery, type Side, type ValidQuery } from "./impact/translate.js";
export { isInObject } from "./impact/types.js";
export {
  allChanges,
  asUnfinished,
  onlyPlan,
  toPlan,
  twoFiles,
  withEvidenceOf,
  withRouteOf,
  worstVerdict,
  type Backup,
  type GraphPlan,
  type PendingSwitch,
  type Plan,
  type Removal,
} from "./plan.js";
export { approvalKey, staleWarning, unusedApprovals } from "./policy/approvals.js";
export {
  approvable,
  approvalsToPass,
  awaitsApproval,
  awaitsRebuildApproval,
  CONDITIONS,
  failedPlans,
  gateOf,
  migrationConditions,
  missingConditions,
  POLICY_NAMES,
  unapproved,
  type Condition,
  type Gate,
  type RulePolicies,
} from "./policy/gate.js";
export { judgePlan, type TeamPolicy } from "./policy/judge.js";
export { hasNewWarnings } from "./policy/new-warnings.js";
export { columnsOf, type Column } from "./replay/columns.js";
export {
  comparableQuery,
  REPLAY_NAME,
  type ComparableQuery,
  type Ordering,
} from "./replay/comparable.js";
export {
  jointSample,
  slotsOf,
  soloSample,
  type Need,
  type Sample,
  type Slot,
} from "./replay/samples.js";
export {
  selectQueries,
  type NamedQuery,
  type ReplayedQuery,
  type SkippedQuery,
} from "./replay/select.js";
export { renameInQueries, type ChangedKey, type RenamedQueries } from "./rename/in-queries.js";
export {
  followHints,
  renameEntity,
  unchanged,
  writeSuggested,
  type RenameSubject,
  type Renaming,
  type SuggestionName,
} from "./rename/renaming.js";
export { carriedHints, deployedName, withCurrentHints } from "./rename/carried-hints.js";
export { namesOfRename, openRenames } from "./rename/open.js";
export { hintsPassed } from "./rename/spent-hints.js";
export {
  findEntity,
  parseEntityName,
  renamedTo,
  unknownEntity,
  unknownNewName,
  type EntityName,
} from "./rename/target.js";
export { hasDataSteps, NO_DATA_STEPS, type DataSteps } from "./migration/data-steps.js";
export { embeddedTexts, embedSpec, isEmbedded, type EmbedRun } from "./migration/embeddings.js";
export {
  MARK_TYPE,
  splitMark,
  withMark,
  type Fingerprint,
  type Mark,
  type RunPlace,
  type Unfinished,
} from "./migration/mark.js";
export {
  hasAction,
  migrationOf,
  underLoadedNames,
  withWorkload,
  type ApplyStage,
  type InPlaceMigration,
  type Migration,
  type MigrationAction,
} from "./migration/migration.js";
export { restorationOf, type Restorable, type Restoration } from "./migration/restorable.js";
export { checksStoredRows, schemaAtBackfill } from "./migration/timing.js";
export { typesToRead } from "./migration/touched.js";
export type { RouteAction } from "./route/actions.js";
export { isHosted, planningCommand } from "./route/commands.js";
export {
  forWholeCluster,
  migrateCommand,
  nextCommand,
  type CommandOrigin,
} from "./route/next-commands.js";
export { graphInCluster, graphToOptimize, rootArguments } from "./route/cluster.js";
export { placeholderNote, possibleMoves, replacementsFor } from "./route/notes.js";
export { removalSteps, suggestedMigration, withoutSteps } from "./route/find.js";
export { withJointRoutes } from "./route/joint.js";
export { besideOutput, embedActions, loadActions, specPath, type Converted } from "./route/load.js";
export { rewriteArguments } from "./route/rewrite-options.js";
export {
  DEFAULT_PROGRAM,
  PLANNER_PROGRAM,
  type GivenOptions,
  type ClusterLocation,
  type GraphLocation,
  type Route,
  type RouteArguments,
  type RouteKind,
  type RouteStep,
} from "./route/route.js";
export { optimizeLine, toRouteSteps, withoutOptimize } from "./route/sentences.js";
export { afterConversion } from "./route/sequences.js";
export type { Stages } from "./migration/stages.js";
export {
  currentGraph,
  isServed,
  newGraphPath,
  rebuiltTarget,
  ROUTE_FILES,
  writtenTarget,
  routeTargetOf,
  type RouteTarget,
} from "./route/target.js";
export {
  chainFault,
  lostInputs,
  chainOf,
  idsOfChange,
  type Chain,
  type Leg,
  type Span,
} from "./saved/chain.js";
export {
  STEP_LISTS,
  parseValueStep,
  stepFlags,
  stepOptionsOf,
  type EntrySchemas,
  type SavedEntry,
  type StepOptions,
} from "./saved/entry.js";
export { idIn, type Version } from "./saved/lineage.js";
export { withSavedSteps, type SavedSteps } from "./saved/saved.js";
export { isRolledBack, standingsOf, type Standing } from "./saved/standing.js";
export type { EngineStep } from "./steps/engine-step.js";
export type { EngineVerdict, Objection } from "./steps/objections.js";
export { refusals } from "./steps/order.js";
export { isAssumed, type Engine } from "./steps/predict.js";
