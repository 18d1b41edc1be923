// Applies a team's rules and approvals to a plan, and decides its gate. Reports only read the result.
import type { StoredApproval } from "../changes/change.js";
import { hintEffects, type GraphPlan } from "../plan.js";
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
  const approved = { ...plan, changes };
  // To approve the drop of a likely rename is to say that it is no rename.
  const { likely } = openRenames(approved);
  const { summaryWithHints, explained, needsHints } =
    likely.length < plan.suggestions.length ? hintEffects(plan, likely) : plan;
  const marked = { ...approved, summaryWithHints, explained, needsHints };
  return { id, plan: { ...marked, gate: gateOf(marked, failOn) } };
}
