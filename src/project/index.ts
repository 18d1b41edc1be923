// The use cases. Each takes plain options, and prints nothing.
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
export { onlyOne, type GraphInput } from "./inputs/graph-input.js";
export { loadInputs } from "./inputs/load.js";
export { readQueries } from "./inputs/queries.js";
export { migrate } from "./migrate/migrate.js";
export type { MigrateOptions, MigrationListener } from "./migrate/options.js";
export { DEFAULT_TIMEOUT, type Listener, type PlanOptions } from "./options.js";
export { approvePlans, loadPlans, planGraph, proposedOf } from "./plan.js";
export { planPruning } from "./prune-hints.js";
export { planRename, undoRename, writeRename, type RenameRequest } from "./rename.js";
export { rewriteExport, type RewriteOptions } from "./rewrite.js";
export { resolveOptions, withOperands, type CommandTraits } from "./settings/resolve.js";
export { writeStages, type StageOptions } from "./stage.js";
export { writeTransform, type TransformOptions } from "./transform.js";
