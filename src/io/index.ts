// Files, git, the network and the engine's program.
export { executeEngine, type Execution } from "./engine/execute.js";
export { newestCommits, otherBranches, shownSchema, type EngineGraph } from "./engine/graph.js";
export { findEngine, NO_ENGINE, type EngineProgram } from "./engine/program.js";
export { askEngine, engineRelease, type EngineAnswer } from "./engine/run.js";
export { askServer, SERVER_TOKEN, type EngineServer, type ServerAnswer } from "./engine/server.js";
export {
  createFile,
  makeFolder,
  replaceFile,
  replaceFiles,
  type FileEdit,
} from "./files/atomic.js";
export { decode, encode } from "./files/encoding.js";
export { alreadyExists, isSameFile, isTaken, refuseInputs } from "./files/overwrite.js";
export { readBytes, readFileOrPipe, readSource, readStandardInput } from "./files/read.js";
export { takeRunLock } from "./files/run-lock.js";
export { loadTransform } from "./files/transform-module.js";
export { folderAround, readFrom, WORKING_TREE, type FileTree } from "./files/tree.js";
export { ForgeRefusal, isOutage, type Client } from "./forges/client.js";
export {
  findComments,
  markerFor,
  postComment,
  type Comment,
  type PostedComment,
  type Posting,
} from "./forges/comments.js";
export type { Forge, PullRequestContext } from "./forges/forge.js";
export { GITHUB } from "./forges/github.js";
export { GITLAB } from "./forges/gitlab.js";
export { fetchCommits, type RequestCommits } from "./forges/request.js";
export { approverFor } from "./git/approver.js";
export { commitTree, revisionName, type Revision } from "./git/commit-tree.js";
export { fetchBaseRef, fetchCommit, fetchMergeBase } from "./git/fetch.js";
export { findBase, resolveRef, type Base } from "./git/merge-base.js";
export { pathAtBase } from "./git/moves.js";
export { repositoryPath } from "./git/repository-path.js";
export { checkedOut, isAncestor, repositoryOf } from "./git/repository.js";
export { parseBaseUrl } from "./http/request.js";
export { tokenFrom } from "./http/secret.js";
export { convertExport, type ConvertedExport, type RewriteFiles } from "./jsonl/convert.js";
export { piecePaths, writePieces } from "./jsonl/pieces.js";
export { exportReader, readExport, type ExportReader, type Progress } from "./jsonl/read.js";
export {
  addApprovals,
  approvalsPath,
  parseApprovals,
  readApprovals,
  removeApprovals,
} from "./stored/approvals.js";
export {
  clusterRecordPath,
  readClusterRecord,
  writeClusterRecord,
} from "./stored/cluster-record.js";
export {
  besideCluster,
  isSameRoot,
  readCluster,
  type Cluster,
  type StoredQueries,
} from "./stored/cluster.js";
export {
  readJournal,
  writeJournal,
  type Fingerprint,
  type Journal,
  type JournalConversion,
} from "./stored/journal.js";
export {
  PROJECT_FILE,
  PROJECT_KEYS,
  readProject,
  SOURCE_KEYS,
  type Environment,
  type Project,
} from "./stored/project-file.js";
export {
  newestSnapshot,
  snapshotFolder,
  snapshotFoldersIn,
  snapshotsIn,
  storeSnapshot,
  type Stored,
} from "./stored/snapshots.js";
