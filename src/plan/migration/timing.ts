// Decides when the stored rows are backfilled, and so under which schema.
import { typeOf } from "../../diff/index.js";
import type { Schema } from "../../language/index.js";
import { CATALOGUE } from "../changes/catalogue/all.js";
import type { Backfill } from "../changes/catalogue/rule.js";
import { discardsData, handlingOf, type Change } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";
import { movesData, type DataSteps } from "./data-steps.js";
import { stagesOf, type Stages } from "./stages.js";

export type BackfillTiming =
  { readonly when: "before" | "after" } | { readonly when: "between"; readonly stages: Stages };

/** The changes that ask for one of these kinds of work, and that no evidence has cleared. */
export const changesNeeding = ({ changes }: Comparison, ...kinds: Backfill[]): Change[] =>
  changes.filter((change) => kinds.some((kind) => handlingOf(change)?.backfill === kind));

/**
 * Whether any change's rule asks for one of these kinds of work. Evidence is ignored, so that a route and
 * the rewrite that it runs agree.
 */
const asksFor = ({ changes }: Comparison, ...kinds: Backfill[]): boolean =>
  changes.some(({ rule }) => kinds.some((kind) => CATALOGUE[rule].handling?.backfill === kind));

const makesRoom = ({ rule, difference }: Change): boolean =>
  typeOf(difference).kind !== "interface" &&
  (difference.kind === "type-added" ||
    difference.kind === "property-added" ||
    difference.kind === "cardinality" ||
    rule === "enum-values-added");

/** Whether a --fill, a --map or a --restore writes to what this change adds or gives new values. */
function isEditedBy({ edited, restored }: DataSteps, { difference }: Change): boolean {
  if (restored.has(typeOf(difference))) return true;
  if (difference.kind === "property-added") return edited.has(difference.property);
  return difference.kind === "value-type" && edited.has(difference.after);
}

/** Whether the apply checks stored values that the backfill must supply first. */
export const checksStoredRows = (comparison: Comparison): boolean =>
  asksFor(comparison, "fill", "deduplicate");

/**
 * Decides when the backfill is loaded. The load must come after the apply that adds the types and
 * properties that it fills. It must come before the apply that checks its rows, or that drops the values
 * that they copy. Returns undefined if no order meets all these needs.
 */
export function backfillTiming(
  comparison: Comparison,
  steps: DataSteps,
): BackfillTiming | undefined {
  const { changes } = comparison;
  const drops = changes.some(discardsData);
  const copiesDropped = drops && movesData(steps);
  const fillsNew =
    (movesData(steps) || changes.some((change) => isEditedBy(steps, change))) &&
    changes.some(makesRoom);
  const isEarly = checksStoredRows(comparison) || copiesDropped;
  const isLate = fillsNew || asksFor(comparison, "embed", "load-edges");
  const needsStages = (isEarly && isLate) || changes.some(({ inPlace }) => !inPlace);
  const stages = needsStages || (fillsNew && drops) ? stagesOf(comparison) : undefined;
  if (stages && (stages.dropsLast || (needsStages && !copiesDropped)))
    return { when: "between", stages };
  return needsStages ? undefined : { when: isEarly ? "before" : "after" };
}

/** The schema that the graph has when the backfill is loaded. */
export function schemaAtBackfill(timing: BackfillTiming, { schemas }: Comparison): Schema {
  return timing.when === "between" ? timing.stages.schema : schemas[timing.when];
}
