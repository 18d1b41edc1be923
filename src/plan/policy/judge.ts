// Applies a team's rules and approvals to a plan, and decides its gate. Reports only read the result.
import type { StoredApproval } from "../changes/change.js";
import type { GraphPlan } from "../plan.js";
import { gateOf, type Condition, type RulePolicies } from "./gate.js";

export interface TeamPolicy {
  readonly failOn: readonly Condition[];
  readonly rules: RulePolicies;
}

export function judgePlan(
  { id, plan }: GraphPlan,
  { failOn, rules }: TeamPolicy,
  approvals: readonly StoredApproval[],
): GraphPlan {
  const byId = new Map(
    approvals
      .filter(({ graph }) => graph === undefined || (graph === id && plan.removal))
      .map((approval) => [approval.id, approval]),
  );
  const changes = plan.changes.map((change) => {
    const policy = rules[change.rule];
    const approval = byId.get(change.id);
    return (policy ?? approval) ? { ...change, policy, approval } : change;
  });
  const marked = { ...plan, changes };
  return { id, plan: { ...marked, gate: gateOf(marked, failOn) } };
}
