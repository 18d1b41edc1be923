import type { Change } from "../changes/change.js";
import type { GraphPlan, Plan } from "../plan.js";
import type { Objection } from "../steps/objections.js";

export const CONDITIONS = ["breaking", "needs-backfill", "unsupported", "queries", "any"] as const;

export type Condition = (typeof CONDITIONS)[number];

const TRIPS: Record<Condition, (change: Change) => boolean> = {
  breaking: (change) => change.class === "breaking" && !change.approval,
  "needs-backfill": (change) => change.class !== "safe" && !change.approval,
  unsupported: (change) => !change.inPlace,
  queries: () => false,
  any: () => true,
};

/** What stops one graph at the gate. */
export interface GateFailure extends GraphPlan {
  readonly changes: readonly Change[];
  /** The gate stops on what the engine refuses, and it cannot read the file. */
  readonly unreadable: boolean;
  /** Where the engine contradicts the plan, no gate can trust the plan. */
  readonly objections: readonly Objection[];
  /** The gate stops on queries, and one is broken or not checked, or there is none. */
  readonly queries: boolean;
}

export interface Gate {
  readonly conditions: readonly Condition[];
  readonly passed: boolean;
  readonly failures: readonly GateFailure[];
}

function failsOnQueries({ queries, removal }: Plan, conditions: readonly Condition[]): boolean {
  if (queries?.blocksApply && conditions.includes("unsupported")) return true;
  if (!conditions.includes("queries") || removal) return false;
  return !queries?.checked || queries.broken.length + queries.unchecked.length > 0;
}

export function checkGate(
  plans: readonly GraphPlan[],
  conditions: readonly Condition[] = [],
): Gate {
  const failures = plans
    .map(({ id, plan }) => ({
      id,
      plan,
      changes: plan.changes.filter((change) => conditions.some((name) => TRIPS[name](change))),
      unreadable: !plan.readable && conditions.includes("unsupported"),
      objections: conditions.length > 0 ? plan.objections : [],
      queries: failsOnQueries(plan, conditions),
    }))
    .filter(
      ({ changes, unreadable, objections, queries }) =>
        unreadable || queries || changes.length + objections.length > 0,
    );
  return { conditions, passed: failures.length === 0, failures };
}

/** The risky changes that nobody has approved. */
export const unapproved = (plan: Plan): readonly Change[] =>
  plan.changes.filter(TRIPS["needs-backfill"]);
