// Files, git, the network and the engine's program.
export { findEngine, NO_ENGINE, type EngineProgram } from "./engine/program.js";
export { createFile, replaceFile } from "./files/atomic.js";
export { decode, encode } from "./files/encoding.js";
export { alreadyExists, isTaken, refuseInputs } from "./files/overwrite.js";
export { readBytes, readSource, readStandardInput, tooLarge } from "./files/read.js";
export { loadTransform } from "./files/transform-module.js";
export { ForgeRefusal, type Client } from "./forges/client.js";
export {
  fetchBase,
  markerFor,
  postComment,
  type Comment,
  type Posting,
} from "./forges/comments.js";
export type { Forge, PullRequestContext } from "./forges/forge.js";
export { GITHUB } from "./forges/github.js";
export { GITLAB } from "./forges/gitlab.js";
export { approverFor } from "./git/approver.js";
export { pathAtBase, readAtBase, revisionName } from "./git/files.js";
export { lineOf, tryGit } from "./git/git.js";
export { findBase, type Base } from "./git/merge-base.js";
export { repositoryPath } from "./git/repository-path.js";
export {
  backoffSeconds,
  parseBaseUrl,
  retryAfter,
  send,
  sleep,
  type Answer,
  type Request,
} from "./http/request.js";
export { redact, tokenFrom } from "./http/secret.js";
export { convertExport, type RewriteFiles } from "./jsonl/convert.js";
export { exportName, readExport, type Progress } from "./jsonl/read.js";
export { addApprovals, approvalsPath, readApprovals, removeApprovals } from "./stored/approvals.js";
export { readCluster } from "./stored/cluster.js";
export {
  newestSnapshot,
  snapshotFolder,
  snapshotFoldersIn,
  storeSnapshot,
  type Stored,
} from "./stored/snapshots.js";
