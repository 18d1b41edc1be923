// Reads and writes <schema stem>.approvals.json, which is meant to be committed and reviewed in a pull
// request.
import { dirname, join, parse } from "node:path";
import { approvalKey, type StoredApproval } from "../../plan/index.js";
import { compareText, fieldAt, textAt, type Source } from "../../support/index.js";
import { makeFolder } from "../files/atomic.js";
import { withLock } from "../files/lock.js";
import { WORKING_TREE } from "../files/tree.js";
import { damaged, readDocument, writeDocument } from "./document.js";

const VERSION = 1;
const FIELDS = ["id", "entity", "reason", "by"];

export function approvalsPath(schemaPath: string): string {
  const { dir, name } = parse(schemaPath);
  return join(dir, `${name}.approvals.json`);
}

const isApproval = (entry: unknown): entry is StoredApproval =>
  FIELDS.every((field) => textAt(entry, field)?.trim());

/**
 * The id of a rebuild approval has this prefix, so that an older planner does not mistake it for an approval
 * of the change itself.
 */
const REBUILD_PREFIX = "rebuild:";

const fromFile = (approval: StoredApproval): StoredApproval =>
  approval.id.startsWith(REBUILD_PREFIX)
    ? { ...approval, id: approval.id.slice(REBUILD_PREFIX.length), rebuild: true }
    : approval;

const toFile = (approval: StoredApproval): StoredApproval =>
  approval.rebuild
    ? { ...approval, id: REBUILD_PREFIX + approval.id, rebuild: undefined }
    : approval;

const REMEDY =
  'Make each approval a separate, complete entry. Or restore the file from git, as with "git checkout --ours", and approve the missing changes again.';

export function parseApprovals(source: Source): StoredApproval[] {
  const approvals = fieldAt(readDocument(source, VERSION, REMEDY), "approvals");
  if (!Array.isArray(approvals)) throw damaged(source, 'expected a list of "approvals"', REMEDY);
  if (approvals.every(isApproval)) return approvals.map(fromFile);
  const number = approvals.findIndex((entry) => !isApproval(entry)) + 1;
  throw damaged(source, `approval ${number} lacks one of the fields ${FIELDS.join(", ")}`, REMEDY);
}

/** No file means no approvals. A damaged one is an error. */
export function readApprovals(path: string, tree = WORKING_TREE): StoredApproval[] {
  const source = tree.read(path);
  return source ? parseApprovals(source) : [];
}

function updateApprovals(
  path: string,
  update: (approvals: StoredApproval[]) => StoredApproval[],
): void {
  // A removed graph's folder may be gone.
  makeFolder(dirname(path));
  withLock(path, () => {
    const approvals = update(readApprovals(path)).sort(
      (a, b) => compareText(a.entity, b.entity) || compareText(a.id, b.id),
    );
    writeDocument(path, VERSION, { approvals: approvals.map(toFile) });
  });
}

const subjectKey = ({ id, graph, rebuild }: StoredApproval): string =>
  JSON.stringify([id, graph, rebuild === true]);

export function addApprovals(path: string, added: readonly StoredApproval[]): void {
  const bySubject = new Map(added.map((approval) => [subjectKey(approval), approval]));
  updateApprovals(path, (approvals) => [
    ...approvals.filter((approval) => !bySubject.has(subjectKey(approval))),
    ...bySubject.values(),
  ]);
}

export function removeApprovals(path: string, removed: readonly StoredApproval[]): void {
  const keys = new Set(removed.map(approvalKey));
  if (keys.size > 0)
    updateApprovals(path, (approvals) => approvals.filter((one) => !keys.has(approvalKey(one))));
}
