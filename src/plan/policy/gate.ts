import type { RuleName } from "../changes/catalogue/all.js";
import type { Change, Policy } from "../changes/change.js";
import { allChanges, type GraphPlan, type Plan } from "../plan.js";
import type { Objection } from "../steps/objections.js";

export const CONDITIONS = ["breaking", "needs-backfill", "unsupported", "queries", "any"] as const;

export type Condition = (typeof CONDITIONS)[number];

export type RulePolicies = Readonly<Partial<Record<RuleName, Policy>>>;

export const withPolicy = (changes: readonly Change[], rules: RulePolicies): Change[] =>
  changes.map((change) =>
    rules[change.rule] ? { ...change, policy: rules[change.rule] } : change,
  );

const isOpen = ({ approval, policy }: Change): boolean => !approval && policy !== "allow";

const isBlocked = ({ approval, policy }: Change): boolean => !approval && policy === "block";

const TRIPS: Record<Condition, (change: Change) => boolean> = {
  breaking: (change) => change.class === "breaking" && isOpen(change),
  "needs-backfill": (change) => change.class !== "safe" && isOpen(change),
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
  /** No gate passes a graph that is in the middle of a migration. */
  readonly unfinished: boolean;
}

export interface Gate {
  readonly conditions: readonly Condition[];
  /** There are conditions, or a rule blocks a change. */
  readonly isSet: boolean;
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
  const isSet = conditions.length > 0 || allChanges(plans).some(({ policy }) => policy === "block");
  const failures = plans
    .map(({ id, plan }) => ({
      id,
      plan,
      changes: plan.changes.filter(
        (change) => isBlocked(change) || conditions.some((name) => TRIPS[name](change)),
      ),
      unreadable: !plan.readable && conditions.includes("unsupported"),
      objections: conditions.length > 0 ? plan.objections : [],
      queries: failsOnQueries(plan, conditions),
      unfinished: isSet && plan.unfinished !== undefined,
    }))
    .filter(
      ({ changes, unreadable, objections, queries, unfinished }) =>
        unfinished || unreadable || queries || changes.length + objections.length > 0,
    );
  return { conditions, isSet, passed: failures.length === 0, failures };
}

/** It is risky or blocked, and nobody has approved it. */
export const awaitsApproval = (change: Change): boolean =>
  isBlocked(change) || TRIPS["needs-backfill"](change);

export const unapproved = (plan: Plan): readonly Change[] => plan.changes.filter(awaitsApproval);

/** What looks like half of a rename needs its hint, and is approved only by name. */
export const approvable = (changes: readonly Change[], { explained }: Plan): Change[] =>
  changes.filter((change) => awaitsApproval(change) && !explained.has(change.id));

/** The changes whose approval would get them through the gate. */
export const liftable = ({ changes, plan }: GateFailure, { conditions }: Gate): Change[] =>
  approvable(changes, plan).filter(
    (change) =>
      isBlocked(change) ||
      conditions.some(
        (name) => TRIPS[name](change) && !TRIPS[name]({ ...change, policy: "allow" }),
      ),
  );
