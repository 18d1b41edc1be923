import { clip, fileWarning, type Diagnostic } from "../../support/index.js";
import type { Approval, Change } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";

export interface StoredApproval extends Approval {
  readonly id: string;
  readonly entity: string;
  /** For the people who read the file. */
  readonly rule?: string;
}

export const STALE_APPROVAL = "stale-approval";

export const approvalOf = (
  { id, entity, rule }: Change,
  { reason, by }: Approval,
): StoredApproval => ({ id, entity, rule, reason, by });

function staleWarning({ id, entity }: StoredApproval, file: string): Diagnostic {
  const message = `The approval ${clip(id, 20)} of ${clip(entity, 100)} matches no change: that change was edited, undone or applied. "schema accept" clears it.`;
  return fileWarning(STALE_APPROVAL, file, message);
}

/** Marks the approved changes, and warns of the approvals in `file` that match none. */
export function withApprovals<T extends Comparison>(
  comparison: T,
  approvals: readonly StoredApproval[],
  file: string,
): T {
  if (approvals.length === 0) return comparison;
  const unmatched = new Map(approvals.map((approval) => [approval.id, approval]));
  const changes = comparison.changes.map((change) => {
    const approval = unmatched.get(change.id);
    unmatched.delete(change.id);
    return approval ? { ...change, approval } : change;
  });
  return {
    ...comparison,
    changes,
    diagnostics: [
      ...comparison.diagnostics,
      ...Array.from(unmatched.values(), (approval) => staleWarning(approval, file)),
    ],
  };
}
