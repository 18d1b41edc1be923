// What --fill, --map, --reverse, --dedupe, --transform and --restore do, in the detail that a migration needs.
import type { TypePair } from "../../diff/index.js";
import type { Property, TypeDef } from "../../language/index.js";

export interface DataSteps {
  /** A transform may read and write any row of any type. */
  readonly hasTransform: boolean;
  /** The proposed properties whose values are filled in or replaced. */
  readonly edited: ReadonlySet<Property>;
  readonly reversed: readonly TypePair[];
  readonly deduped: ReadonlySet<TypeDef>;
  /**
   * The types that get values or rows back from an export. A restore is the only data step that can run
   * without a schema change.
   */
  readonly restored: ReadonlySet<TypeDef>;
}

export const NO_DATA_STEPS: DataSteps = {
  hasTransform: false,
  edited: new Set(),
  reversed: [],
  deduped: new Set(),
  restored: new Set(),
};

/** Whether the steps may copy values out of what the plan drops. */
export const movesData = ({ hasTransform, reversed }: DataSteps): boolean =>
  hasTransform || reversed.length > 0;

export const hasDataSteps = (steps: DataSteps): boolean =>
  movesData(steps) || steps.edited.size + steps.deduped.size + steps.restored.size > 0;
