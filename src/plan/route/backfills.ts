// When the stored rows are backfilled, and so under which schema.
import { typeOf } from "../../diff/index.js";
import type { Schema } from "../../language/index.js";
import { CATALOGUE } from "../changes/catalogue/all.js";
import type { Backfill } from "../changes/catalogue/rule.js";
import { discardsData, handlingOf, type Change } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";
import { stagesOf, type Stages } from "./stages.js";

export type BackfillTiming =
  { readonly when: "before" | "after" } | { readonly when: "between"; readonly stages: Stages };

/** The changes that ask for one of these kinds of work, and that no evidence has cleared. */
export const changesNeeding = ({ changes }: Comparison, ...kinds: Backfill[]): Change[] =>
  changes.filter((change) => kinds.some((kind) => handlingOf(change)?.backfill === kind));

/** Evidence is left out here, so that a route and the rewrite that it runs agree. */
const asksFor = ({ changes }: Comparison, ...kinds: Backfill[]): boolean =>
  changes.some(({ rule }) => kinds.some((kind) => CATALOGUE[rule].handling?.backfill === kind));

const makesRoom = ({ rule, difference }: Change): boolean =>
  typeOf(difference).kind !== "interface" &&
  (difference.kind === "type-added" ||
    difference.kind === "property-added" ||
    rule === "enum-values-added");

/**
 * A merge must come before the apply that checks its rows, and after the one that makes room for them.
 * `writesAnywhere` is for a conversion that may fill what is new. Nothing if no stages can be written.
 */
export function backfillTiming(
  comparison: Comparison,
  writesAnywhere: boolean,
): BackfillTiming | undefined {
  const { changes } = comparison;
  const fillsNew = writesAnywhere && changes.some(makesRoom);
  const isEarly = asksFor(comparison, "fill", "deduplicate");
  const isLate = fillsNew || asksFor(comparison, "embed", "load-edges");
  const needsStages = (isEarly && isLate) || changes.some(({ inPlace }) => !inPlace);
  // Data that may be moving stays in the graph until its copy is there.
  const mayMove = fillsNew && changes.some(discardsData);
  const stages = needsStages || mayMove ? stagesOf(comparison) : undefined;
  if (stages && (needsStages || stages.dropsLast)) return { when: "between", stages };
  return needsStages ? undefined : { when: isEarly ? "before" : "after" };
}

/** The schema that the graph has when the backfill is loaded. */
export function schemaAtBackfill(timing: BackfillTiming, { schemas }: Comparison): Schema {
  return timing.when === "between" ? timing.stages.schema : schemas[timing.when];
}
