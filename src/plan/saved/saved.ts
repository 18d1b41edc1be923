// What the migrations file means for one plan.
import type { Location } from "../../support/index.js";
import type { SavedStep } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";
import type { DataSteps } from "../migration/data-steps.js";
import { lacksStep } from "../route/rewrite-options.js";
import { idsOfChange, type Chain } from "./chain.js";

/** A step, with the ids of the types and properties that it is for. */
export interface PlacedStep extends SavedStep {
  readonly ids: readonly string[];
}

export interface SavedSteps {
  /** The migrations file, which need not exist. */
  readonly file: string;
  readonly hasEntries: boolean;
  /** True if flags are about to save steps, so no change is reported as lacking a step. */
  readonly isBeingSaved?: boolean;
  /** The entries that the graph has not passed. Undefined if there are no such entries. */
  readonly pending?: {
    readonly chain: Chain;
    readonly steps: readonly PlacedStep[];
    readonly dataSteps: DataSteps;
  };
  /** Why the graph cannot be migrated with these entries. */
  readonly fault?: { readonly message: string; readonly location: Location };
}

/** Puts each step beside its changes, and marks the changes that still need a step. */
export function withSavedSteps(
  comparison: Comparison,
  { pending, fault, isBeingSaved }: SavedSteps,
): Comparison {
  if (fault) return comparison;
  const changes = comparison.changes.map((given) => {
    const ids = pending ? idsOfChange(given, pending.chain) : [];
    const savedSteps = pending?.steps.filter((step) => step.ids.some((id) => ids.includes(id)));
    const change = savedSteps?.length ? { ...given, savedSteps } : given;
    return !isBeingSaved && lacksStep(change, comparison) ? { ...change, lacksStep: true } : change;
  });
  return { ...comparison, changes };
}
