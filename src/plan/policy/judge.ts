// Applies a team's rules and approvals to a plan, and decides its gate. Reports only read the result.
import type { StoredApproval } from "../changes/change.js";
import type { GraphPlan } from "../plan.js";
import { openRenames } from "../rename/open.js";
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
  const own = approvals.filter(
    ({ graph }) => graph === undefined || (graph === id && plan.removal),
  );
  const byId = (isRebuild: boolean): Map<string, StoredApproval> =>
    new Map(own.flatMap((one) => ((one.rebuild === true) === isRebuild ? [[one.id, one]] : [])));
  const ofRisks = byId(false);
  const ofRebuilds = byId(true);
  const changes = plan.changes.map((change) => {
    const policy = rules[change.rule];
    const approval = ofRisks.get(change.id);
    const rebuildApproval = ofRebuilds.get(change.id);
    return (policy ?? approval ?? rebuildApproval)
      ? { ...change, policy, approval, rebuildApproval }
      : change;
  });
  // To approve the drop of a likely rename is to say that it is no rename.
  const areDrops =
    plan.suggestions.length > 0 && openRenames({ ...plan, changes }).likely.length === 0;
  const marked = {
    ...plan,
    changes,
    ...(areDrops && { explained: new Set<string>(), needsHints: false }),
  };
  return { id, plan: { ...marked, gate: gateOf(marked, failOn) } };
}
