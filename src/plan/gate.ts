import type { Change } from "../changes/change.js";
import type { Plan } from "./plan.js";

export const CONDITIONS = ["breaking", "needs-backfill", "unsupported", "any"] as const;

export type Condition = (typeof CONDITIONS)[number];

const TRIPS: Record<Condition, (change: Change) => boolean> = {
  breaking: (change) => change.class === "breaking" && !change.approval,
  "needs-backfill": (change) => change.class !== "safe" && !change.approval,
  unsupported: (change) => !change.inPlace,
  any: () => true,
};

export interface GateResult {
  readonly changes: readonly Change[];
  /** The gate stops on what the engine refuses, and it cannot read the file. */
  readonly unreadable: boolean;
}

export function checkGate(plan: Plan, conditions: readonly Condition[]): GateResult {
  return {
    changes: plan.changes.filter((change) =>
      conditions.some((condition) => TRIPS[condition](change)),
    ),
    unreadable: !plan.readable && conditions.includes("unsupported"),
  };
}

export const hasFailed = ({ changes, unreadable }: GateResult): boolean =>
  unreadable || changes.length > 0;

/** The risky changes that nobody has approved. */
export const unapproved = (plan: Plan): readonly Change[] =>
  plan.changes.filter(TRIPS["needs-backfill"]);
