import { clip, fileWarning, type Diagnostic } from "../../support/index.js";
import type { StoredApproval } from "../changes/change.js";
import { allChanges, type GraphPlan } from "../plan.js";

const STALE_APPROVAL = "stale-approval";

/** Makes a key that only two copies of one approval share. */
export const approvalKey = ({ id, by, reason, at, graph, rebuild }: StoredApproval): string =>
  JSON.stringify([id, by, reason, at, graph, rebuild]);

export function staleWarning({ id, entity }: StoredApproval, file: string): Diagnostic {
  const message = `The approval ${clip(id, 20)} of ${clip(entity, 100)} matches no change: that change was edited, undone or applied. "schema approve --prune" removes it.`;
  return fileWarning(STALE_APPROVAL, file, message);
}

/** The approvals that no change of these plans is marked with. */
export function unusedApprovals<T extends StoredApproval>(
  plans: readonly GraphPlan[],
  approvals: readonly T[],
): T[] {
  const used = new Set(
    allChanges(plans)
      .flatMap(({ approval, rebuildApproval }) => [approval, rebuildApproval])
      .map((approval) => approval && approvalKey(approval)),
  );
  return approvals.filter((approval) => !used.has(approvalKey(approval)));
}
