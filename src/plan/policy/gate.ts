import type { RuleName } from "../changes/catalogue/all.js";
import type { Change, Policy } from "../changes/change.js";
import type { GraphPlan, Plan } from "../plan.js";
import type { Objection } from "../steps/objections.js";

export const CONDITIONS = ["breaking", "needs-backfill", "unsupported", "queries", "any"] as const;

export type Condition = (typeof CONDITIONS)[number];

export const POLICY_NAMES: readonly Policy[] = ["block", "allow"];

export type RulePolicies = Readonly<Partial<Record<RuleName, Policy>>>;

const isOpen = ({ approval, policy }: Change): boolean => !approval && policy !== "allow";

const isBlocked = ({ approval, policy }: Change): boolean => !approval && policy === "block";

const FAILS: Record<Condition, (change: Change) => boolean> = {
  breaking: (change) => change.class === "breaking" && isOpen(change),
  "needs-backfill": (change) => change.class !== "safe" && isOpen(change),
  unsupported: (change) => !change.inPlace && !change.rebuildApproval,
  queries: () => false,
  any: () => true,
};

/** Whether a plan passes the team's check, and what stops it. */
export interface Gate {
  readonly conditions: readonly Condition[];
  /** There are conditions, or a rule blocks a change. */
  readonly isSet: boolean;
  readonly passed: boolean;
  /** The changes that fail the check. */
  readonly changes: readonly Change[];
  /** The gate stops on what the engine refuses, and the engine cannot read the file. */
  readonly unreadable: boolean;
  /** Where the engine contradicts the plan, no gate can trust the plan. */
  readonly objections: readonly Objection[];
  /** The gate checks the queries, and a query is broken or not checked, or no query was found. */
  readonly queries: boolean;
  /** The gate stops on any change, and the cluster loses a stored query. */
  readonly removesQueries: boolean;
  /** No gate passes a graph that is in the middle of a migration. */
  readonly unfinished: boolean;
  /** No gate passes a plan whose saved data steps cannot run. */
  readonly savedSteps: boolean;
}

type Judged = Omit<Plan, "gate">;

function failsOnQueries(
  { queries, removal, needsNoQueries }: Judged,
  conditions: readonly Condition[],
): boolean {
  if (queries?.blocksApply && conditions.includes("unsupported")) return true;
  if (!conditions.includes("queries") || removal) return false;
  if (queries && queries.broken.length + queries.unchecked.length > 0) return true;
  return !queries?.checked && !needsNoQueries;
}

export function gateOf(plan: Judged, conditions: readonly Condition[]): Gate {
  const isSet = conditions.length > 0 || plan.changes.some(({ policy }) => policy === "block");
  const changes = plan.changes.filter(
    (change) => isBlocked(change) || conditions.some((name) => FAILS[name](change)),
  );
  const objections = conditions.length > 0 ? plan.objections : [];
  const faults = {
    unreadable: !plan.readable && conditions.includes("unsupported"),
    queries: failsOnQueries(plan, conditions),
    removesQueries: conditions.includes("any") && Boolean(plan.queries?.removed.length),
    unfinished: isSet && plan.unfinished !== undefined,
    savedSteps: isSet && plan.saved?.fault !== undefined,
  };
  const passed = changes.length + objections.length === 0 && !Object.values(faults).includes(true);
  return { conditions, isSet, passed, changes, objections, ...faults };
}

/** `migrate` always stops at a breaking change. It can work around a refusal, so that does not stop it. */
export const migrationConditions = ({ conditions }: Gate): Condition[] => [
  "breaking",
  ...conditions.filter((name) => name !== "unsupported" && name !== "breaking"),
];

export const failedPlans = (plans: readonly GraphPlan[]): GraphPlan[] =>
  plans.filter(({ plan }) => !plan.gate.passed);

/** For each condition, the other conditions that fail at least the same plans. */
const COVERED_BY: Record<Condition, readonly Condition[]> = {
  breaking: ["needs-backfill", "any"],
  "needs-backfill": ["any"],
  unsupported: ["any"],
  queries: [],
  any: [],
};

/** The conditions of `wanted` that a gate of `given` does not check. */
export const missingConditions = (
  wanted: readonly Condition[],
  given: readonly Condition[],
): Condition[] =>
  wanted.filter((name) => ![name, ...COVERED_BY[name]].some((one) => given.includes(one)));

/** Whether a change is risky or blocked, and nobody has approved it. */
export const awaitsApproval = (change: Change): boolean =>
  isBlocked(change) || FAILS["needs-backfill"](change);

export const unapproved = (plan: Plan): readonly Change[] => plan.changes.filter(awaitsApproval);

/** A change that looks like half of a rename needs its hint, and is approved only if the user names it. */
export const approvable = (changes: readonly Change[], { explained }: Plan): Change[] =>
  changes.filter((change) => awaitsApproval(change) && !explained.has(change.id));

/** Lists the changes that fail the gate, and that would pass it with an approval. */
export const approvalsToPass = (plan: Plan, gate = plan.gate): Change[] =>
  approvable(gate.changes, plan).filter(
    (change) =>
      isBlocked(change) ||
      gate.conditions.some(
        (name) => FAILS[name](change) && !FAILS[name]({ ...change, policy: "allow" }),
      ),
  );

/** Whether approving a rebuild would get some change through the gate. */
export const awaitsRebuildApproval = ({ gate, explained }: Plan): boolean =>
  gate.conditions.includes("unsupported") &&
  !gate.conditions.includes("any") &&
  gate.changes.some((change) => FAILS.unsupported(change) && !explained.has(change.id));
