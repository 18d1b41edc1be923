// The use cases. Each takes the resolved settings and its own options, and prints nothing.
export { acceptSchemas } from "./accept.js";
export {
  approveChanges,
  pruneApprovals,
  removeSaved,
  saveApprovals,
  withdrawApprovals,
  type SavedApproval,
} from "./approve.js";
export { checkFiles, type CheckOptions } from "./check.js";
export { draftComment, failedJob, type CommentDraft, type JobResult } from "./comment/comment.js";
export { deliverComment, type Delivery } from "./comment/deliver.js";
export type { CommentOptions } from "./comment/pull-request.js";
export { proposedOf } from "./compare.js";
export { initProject } from "./init/init.js";
export { onlyOne, type GraphInput } from "./inputs/graph-input.js";
export { loadInputs } from "./inputs/load.js";
export type { Listener } from "./listener.js";
export { migrate } from "./migrate/migrate.js";
export type { MigrateOptions, MigrationListener } from "./migrate/options.js";
export { namesFor, type NameKind } from "./names.js";
export { judgePlans, loadPlans, planGraph, queriesOf } from "./plan.js";
export { planPruning } from "./prune-hints.js";
export { planRename, undoRename, writeRename, type RenameRequest } from "./rename.js";
export { rewriteExport, type RewriteOptions } from "./rewrite.js";
export { withNames, withOperands, type Flags } from "./settings/flags.js";
export { resolveSettings } from "./settings/resolve.js";
export { DEFAULT_TIMEOUT, type Settings } from "./settings/settings.js";
export { writeStages, type StageOptions } from "./stage.js";
export { readStatus, statusStep } from "./status.js";
export { writeTransform, type TransformOptions } from "./transform.js";
