// <schema stem>.approvals.json: made to be committed, and read in a pull request.
import { existsSync } from "node:fs";
import { join, parse } from "node:path";
import type { StoredApproval } from "../../plan/index.js";
import {
  compareText,
  fieldAt,
  InputError,
  parseJson,
  printableJson,
  textAt,
} from "../../support/index.js";
import { replaceFile } from "../files/atomic.js";
import { withLock } from "../files/lock.js";
import { readSource } from "../files/read.js";

const VERSION = 1;
const FIELDS = ["id", "entity", "reason", "by"];

export function approvalsPath(schemaPath: string): string {
  const { dir, name } = parse(schemaPath);
  return join(dir, `${name}.approvals.json`);
}

const isApproval = (entry: unknown): entry is StoredApproval =>
  FIELDS.every((field) => textAt(entry, field)?.trim());

/** No file means no approvals. A damaged one is an error. */
export function readApprovals(path: string): StoredApproval[] {
  if (!existsSync(path)) return [];
  const damaged = (fault: string): InputError =>
    new InputError(`${path} is damaged: ${fault}. Mend it, or restore it from git.`);
  const { text } = readSource(path);
  const document = parseJson(text.trim());
  if (document === undefined)
    throw damaged(/^<{7}/m.test(text) ? "it holds a merge conflict" : "it is not JSON");
  const version = fieldAt(document, "format_version");
  const approvals = fieldAt(document, "approvals");
  if (typeof version === "number" && version > VERSION)
    throw new InputError(`${path} has format version ${version}, which needs a newer planner.`);
  if (version !== VERSION || !Array.isArray(approvals))
    throw damaged(`expected "format_version": ${VERSION} and a list of "approvals"`);
  if (approvals.every(isApproval)) return approvals;
  throw damaged(
    `approval ${approvals.findIndex((entry) => !isApproval(entry)) + 1} lacks one of ${FIELDS.join(", ")}`,
  );
}

function updateApprovals(
  path: string,
  update: (approvals: StoredApproval[]) => StoredApproval[],
): void {
  withLock(path, () => {
    const approvals = update(readApprovals(path)).sort(
      (a, b) => compareText(a.entity, b.entity) || compareText(a.id, b.id),
    );
    replaceFile(path, `${printableJson({ format_version: VERSION, approvals })}\n`);
  });
}

export function addApprovals(path: string, added: readonly StoredApproval[]): void {
  const byId = new Map(added.map((approval) => [approval.id, approval]));
  updateApprovals(path, (approvals) => [
    ...approvals.filter(({ id }) => !byId.has(id)),
    ...byId.values(),
  ]);
}

export function removeApprovals(path: string, ids: readonly string[]): void {
  const removed = new Set(ids);
  if (removed.size > 0)
    updateApprovals(path, (approvals) => approvals.filter(({ id }) => !removed.has(id)));
}
