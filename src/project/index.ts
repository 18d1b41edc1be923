// The use cases. Each takes plain options, and prints nothing.
export { acceptSchemas } from "./accept.js";
export { approveChanges, saveApprovals, type ApproveOptions } from "./approve.js";
export { checkFiles, type CheckOptions } from "./check.js";
export {
  deliverComment,
  draftComment,
  type CommentDraft,
  type JobResult,
} from "./comment/comment.js";
export type { CommentOptions } from "./comment/pull-request.js";
export { onlyOne, type GraphInput } from "./inputs/graph-input.js";
export { loadInputs } from "./inputs/load.js";
export type { Listener, PlanOptions, SchemaOptions } from "./options.js";
export { approved, compareGraph, loadPlans, planGraph, proposedOf } from "./plan.js";
export { rewriteExport, type RewriteOptions } from "./rewrite.js";
export { writeStages, type StageOptions } from "./stage.js";
