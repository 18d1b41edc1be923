// Approves changes by their ids.
import { addApprovals, approvalsPath, approverFor } from "../io/index.js";
import { approvalOf, type Change, type StoredApproval } from "../plan/index.js";
import { groupBy, InputError, listed, quote, UsageError } from "../support/index.js";
import type { Listener, PlanOptions } from "./options.js";
import { loadPlans } from "./plan.js";

export interface ApproveOptions extends PlanOptions {
  readonly reason: string;
}

export interface SavedApproval extends StoredApproval {
  readonly file: string;
}

interface ChangeInFile {
  readonly change: Change;
  readonly schemaPath: string;
}

const SHORTEST_PREFIX = 4;

function findChange(all: readonly ChangeInFile[], id: string): ChangeInFile {
  const matches =
    id.length < SHORTEST_PREFIX ? [] : all.filter(({ change }) => change.id.startsWith(id));
  const [first] = matches;
  if (!first)
    throw new InputError(
      `No change has the id ${quote(id)}, so nothing is approved. Ids are in the plan, and differ once a change is edited.`,
    );
  if (matches.some(({ change }) => change.id !== first.change.id))
    throw new InputError(`Several ids start with ${quote(id)}. Give more of it.`);
  const files = [...new Set(matches.map(({ schemaPath }) => schemaPath))];
  if (files.length > 1)
    throw new UsageError(`The change ${id} is in ${listed(files)}. Pick a graph with --graph ID.`);
  return first;
}

export function saveApprovals(
  schemaPath: string,
  changes: readonly Change[],
  reason: string,
): SavedApproval[] {
  const file = approvalsPath(schemaPath);
  const by = approverFor(schemaPath);
  const approvals = changes.map((change) => approvalOf(change, { reason, by }));
  addApprovals(file, approvals);
  return approvals.map((approval) => ({ ...approval, file }));
}

export async function approveChanges(
  ids: readonly string[],
  options: ApproveOptions,
  listener: Listener,
): Promise<SavedApproval[]> {
  const reason = options.reason.trim();
  if (reason === "") throw new UsageError("--reason is empty. Say why the change is acceptable.");
  const all = (await loadPlans(options, listener.progress)).flatMap(({ plan }) =>
    plan.changes.map((change) => ({ change, schemaPath: plan.schemas.after.source.name })),
  );
  const found = [...new Set(ids.map((id) => findChange(all, id)))];
  const saved = [...groupBy(found, ({ schemaPath }) => schemaPath)].flatMap(([path, group]) =>
    saveApprovals(
      path,
      group.map(({ change }) => change),
      reason,
    ),
  );
  for (const { change } of found)
    if (!change.inPlace)
      listener.warn(
        `Engine ${options.engine.name} still refuses ${change.id}: an approval does not change that.`,
      );
  return saved;
}
