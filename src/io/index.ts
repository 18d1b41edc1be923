// Files, git, the network and the engine's program.
export { describeFailure, type Failure } from "./engine/answer.js";
export {
  claimsIn,
  clusterDriver,
  stateArguments,
  changesIn,
  type ClusterDriver,
  type ClusterLock,
  type ClusterStatus,
} from "./engine/cluster.js";
export {
  EngineFailure,
  executeEngine,
  failureOf,
  unlessRefused,
  whileBusy,
  type Execution,
} from "./engine/execute.js";
export {
  copyGraphFolder,
  graphFolder,
  holdsApplyLock,
  isClusterRoot,
  recordedResources,
  localPath,
  pendingWrites,
  schemaFileOf,
} from "./engine/graph-folder.js";
export {
  engineDriver,
  isOlderGraph,
  type Commit,
  type GraphDriver,
  type IndexGap,
  type RunEngine,
} from "./engine/graph.js";
export { claimFile, claimFolder, claimOn, removeClaim } from "./engine/new-graph-folder.js";
export { findEngine, NO_ENGINE, type EngineProgram } from "./engine/program.js";
export { askEngine, engineRelease, type EngineAnswer } from "./engine/run.js";
export { serverOn } from "./engine/server-process.js";
export {
  askServer,
  SERVER_TOKEN,
  withToken,
  type EngineServer,
  type ServerAnswer,
} from "./engine/server.js";
export {
  createFile,
  makeFolder,
  PRIVATE_FILE,
  replaceFile,
  replaceFiles,
  replacePrivateFile,
  type FileEdit,
} from "./files/atomic.js";
export { stoppingGently, withCleanup, type Shield } from "./files/cleanup.js";
export { decode, encode } from "./files/encoding.js";
export { didYouMeanPath, withNearPath } from "./files/near-path.js";
export { alreadyExists, isSameFile, isTaken, refuseInputs } from "./files/overwrite.js";
export { folderNumbers, makePrivate, nextPrivateFolder } from "./files/private.js";
export { readBytes, readFileOrPipe, readSource, readStandardInput } from "./files/read.js";
export { refuseWhileLocked, takeRunLock, type RunLock } from "./files/run-lock.js";
export { inScratchFolder } from "./files/scratch.js";
export { loadTransform } from "./files/transform-module.js";
export {
  folderAround,
  hasPath,
  readingOnce,
  plainText,
  readFrom,
  textIn,
  WORKING_TREE,
  type FileTree,
  besideFile,
} from "./files/tree.js";
export { ForgeRefusal, isOutage, type Client } from "./forges/client.js";
export {
  findComments,
  markerFor,
  postComment,
  type Comment,
  type PostedComment,
  type Posting,
} from "./forges/comments.js";
export type { Forge, PullRequestContext, RequestCommits } from "./forges/forge.js";
export { GITHUB } from "./forges/github.js";
export { GITLAB } from "./forges/gitlab.js";
export { fetchCommits } from "./forges/request.js";
export { approverFor } from "./git/approver.js";
export { commitTree, filesAt, pathInTree, revisionName, type Revision } from "./git/commit-tree.js";
export {
  fetchCommit,
  fetchHistory,
  fetchMergeBase,
  fetchTip,
  isCommitId,
  type Remote,
} from "./git/fetch.js";
export { mergeInto, type Merge } from "./git/merge.js";
export { earlierVersions, findBase, resolveRef, tipOf, type Base } from "./git/merge-base.js";
export { followToHead, followToTip, pathAtBase, pathAtTip } from "./git/moves.js";
export { fileHistory, recentVersions, versionOnMain } from "./git/recent-versions.js";
export { repositoryPath, topOfRepository } from "./git/repository-path.js";
export {
  checkedOut,
  hasCommit,
  isAncestor,
  isShallow,
  isUnmodified,
  repositoryOf,
} from "./git/repository.js";
export { parseBaseUrl, sleep } from "./http/request.js";
export { tokenFrom } from "./http/secret.js";
export { convertExport, type ConvertedExport, type RewriteFiles } from "./jsonl/convert.js";
export { piecePaths, writePieces } from "./jsonl/pieces.js";
export {
  eachLine,
  exportReader,
  linesOf,
  readExport,
  type ExportReader,
  type Progress,
} from "./jsonl/read.js";
export { writeRows } from "./jsonl/write.js";
export {
  addApprovals,
  approvalsPath,
  parseApprovals,
  readApprovals,
  removeApprovals,
} from "./stored/approvals.js";
export { inBundle, type Bundle } from "./stored/bundle.js";
export {
  clusterRecordPath,
  readClusterRecord,
  writeClusterRecord,
  type RecordedCluster,
} from "./stored/cluster-record.js";
export {
  isSameRoot,
  readCluster,
  removedGraph,
  type Cluster,
  type ClusterGraph,
  type DeclaredCluster,
  type StoredQueries,
} from "./stored/cluster.js";
export {
  readJournal,
  writeJournal,
  type Expected,
  type FirstJournal,
  type Journal,
  type RecordedAction,
  type RowState,
} from "./stored/journal.js";
export { loadRecordLine, loadRecordsIn, type LoadRecord } from "./stored/load-records.js";
export { addEntry, changeEntry, removeEntries } from "./stored/migrations-edit.js";
export {
  MIGRATIONS_CODE,
  MIGRATIONS_ENDING,
  migrationsPath,
  parseMigrations,
} from "./stored/migrations.js";
export {
  PROJECT_FILE,
  PROJECT_FILES,
  PROJECT_KEYS,
  readProject,
  SOURCE_KEYS,
  type Environment,
  type Project,
  type SourceKey,
} from "./stored/project-file.js";
export {
  newestSnapshot,
  snapshotFolder,
  snapshotFoldersIn,
  snapshotsIn,
  storeSnapshot,
  type Snapshot,
  type Stored,
} from "./stored/snapshots.js";
